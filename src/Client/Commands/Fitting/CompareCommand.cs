using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid compare</c>.</summary>
internal static class CompareCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var files = new Argument<string[]>("FILE") { Description = "Closes or returns of any symbols.", Arity = ArgumentArity.OneOrMore };
        var models = Flags.Words("--model", "ID,...", "The density models. ID:NAME=VALUE gives one a setting of its own.", required: true);
        var instrument = Flags.Word("--instrument", "ID", "Names the instrument, or picks one symbol.");
        var from = Flags.Date("--from", "The first day to fit.");
        var to = Flags.Date("--to", "The last day to fit, or without a test window the last day to use.");
        var testFrom = Flags.Date("--test-from", "The first day to score. Default: the last third of the returns is scored.");
        var testTo = Flags.Date("--test-to", "The last day to score.");
        return Commands.Create(
            "compare",
            terminal,
            common,
            [files, models, instrument, from, to, testFrom, testTo, .. common.Reading.ForData, .. common.ForModels],
            session => session.RunAsync(
                new CompareRequest(session.ReadInstruments(session.Get(files)!, session.Get(instrument)), session.Get(models)!)
                {
                    Settings = common.SettingsOf(session.Parsed),
                    Parameters = common.ParametersOf(session.Parsed),
                    From = session.Get(from),
                    To = session.Get(to),
                    TestFrom = session.Get(testFrom),
                    TestTo = session.Get(testTo),
                    Seed = common.SeedOf(session.Parsed),
                }));
    }
}
