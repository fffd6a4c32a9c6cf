using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid calibrate</c>.</summary>
internal static class CalibrateCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var quotes = new QuoteOptions();
        var files = new Argument<string[]>("FILE") { Description = "Market data, of one symbol or many.", Arity = ArgumentArity.OneOrMore };
        var models = Flags.Words(
            "--model", "ID,...", "The models to fit; 'calgrid models' lists them. ID:NAME=VALUE gives one a setting.", required: true);
        var instrument = Flags.Word(
            "--instrument",
            "ID",
            "Names the instrument, or picks one symbol. Default: the symbol column, else the file's name.");
        var from = Flags.Date("--from", "The first day to fit.");
        var to = Flags.Date("--to", "The last day to fit. Default: the day before the test window.");
        var testFrom = Flags.Date("--test-from", "The first day on which to score forecasts.");
        var testTo = Flags.Date("--test-to", "The last day on which to score forecasts.");
        var warmStart = Flags.Switch("--warm-start", "Start a likelihood search from the current fit, in place of its grid.");

        IReadOnlyList<InstrumentData> Read(Session session) => session.ReadInstruments(
            session.Get(files)!,
            session.Get(instrument),
            takesCurves: session.Get(models)!.Any(model => DensityVariant.ModelOf(model).Data == DataKind.Curve));
        return Commands.Create(
            "calibrate",
            terminal,
            common,
            [
                files, models, instrument, from, to, testFrom, testTo, warmStart,
                .. quotes.ForCalibration, .. common.Reading.ForData, .. common.ForModels,
            ],
            session => quotes.CalibrateAsync(
                session,
                session.Get(files)!,
                new CalibrateRequest(Read(session), session.Get(models)!)
                {
                    Settings = common.SettingsOf(session.Parsed),
                    Parameters = common.ParametersOf(session.Parsed),
                    From = session.Get(from),
                    To = session.Get(to),
                    TestFrom = session.Get(testFrom),
                    TestTo = session.Get(testTo),
                    WarmStart = session.Get(warmStart),
                    Seed = common.SeedOf(session.Parsed),
                }));
    }
}
