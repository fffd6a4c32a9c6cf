using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid backtest</c>.</summary>
internal static class BacktestCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var quotes = new QuoteOptions();
        var files = new Argument<string[]>("FILE") { Description = "Option quotes of many dates.", Arity = ArgumentArity.OneOrMore };
        var models = Flags.Words("--model", "ID,...", "The models to test; each is set beside Black-Scholes.", required: true);
        var instrument = Flags.Word("--instrument", "ID", "Names the instrument, or picks one symbol.");
        var from = Flags.Date("--from", "The first day to use.");
        var to = Flags.Date("--to", "The last day to use.");
        var rebalance = Flags.Integer(
            "--rebalance", $"Calendar days for which a hedge is held. Default: {BacktestRequest.DefaultRebalanceDays}.");

        return Commands.Create(
            "backtest",
            "Refit models to each day's quotes, and measure their next-day pricing errors and their hedges.",
            terminal,
            common,
            [files, models, instrument, from, to, rebalance, .. quotes.ForMarket, .. common.Reading.ForData, .. common.ForModels],
            session => session.RunAsync(
                new BacktestRequest(session.ReadInstruments(session.Get(files)!, session.Get(instrument)), session.Get(models)!)
                {
                    Settings = common.SettingsOf(session.Parsed),
                    Parameters = common.ParametersOf(session.Parsed),
                    From = session.Get(from),
                    To = session.Get(to),
                    Rate = session.Get(quotes.Rate),
                    Dividend = session.Get(quotes.Dividend),
                    Exercise = session.Get(quotes.Exercise),
                    RebalanceDays = session.Get(rebalance) ?? BacktestRequest.DefaultRebalanceDays,
                    Seed = common.SeedOf(session.Parsed),
                }));
    }
}
