using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid pricing-errors</c>.</summary>
internal static class PricingErrorsCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var quotes = new QuoteOptions();
        var file = new Argument<string>("FILE") { Description = "Option quotes." };
        var instrument =
            Flags.Word("--instrument", "ID", "The instrument whose fits to test, and its symbol in a file of several.", required: true);
        var models = Flags.Words("--model", "ID,...", "The models to test.", required: true);
        var version = Flags.Integer("--version", "The fit's version. Default: the current one.");
        var from = Flags.Date("--from", "The first day of quotes to use.");
        var to = Flags.Date("--to", "The last day of quotes to use.");

        return Commands.Create(
            "pricing-errors",
            terminal,
            common,
            [
                file, instrument, models, version, from, to, quotes.Spot, .. quotes.ForMarket, .. quotes.Curve.All,
                .. common.Reading.ForData, .. common.ForModels,
            ],
            session =>
            {
                var chain = session.ReadInstruments([session.Get(file)!], session.Get(instrument))[0];
                return session.RunAsync(new PricingErrorsRequest(chain.Instrument, session.Get(models)!, chain.Dataset)
                {
                    Versions = session.Get(version) is { } number
                        ? session.Get(models)!.Distinct().ToDictionary(model => model, _ => number)
                        : [],
                    Settings = common.SettingsOf(session.Parsed),
                    Parameters = common.ParametersOf(session.Parsed),
                    From = session.Get(from),
                    To = session.Get(to),
                    Spot = session.Get(quotes.Spot),
                    Rate = session.Get(quotes.Rate),
                    Curve = quotes.Curve.Of(session),
                    Dividend = session.Get(quotes.Dividend),
                    Exercise = session.Get(quotes.Exercise),
                    Seed = common.SeedOf(session.Parsed),
                });
            });
    }
}
