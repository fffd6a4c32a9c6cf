using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid simulate</c>.</summary>
internal static class SimulateCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var model = Flags.Word("--model", "ID", "The model.", required: true);
        var instrument =
            Flags.Word("--instrument", "ID", "Continue from this instrument's fit. Without it, give the parameters with --param.");
        var version = Flags.Integer("--version", "The fit's version. Default: the current one.");
        var paths = Flags.Integer("--paths", "Paths to draw; short for --set paths=N. Default: 1.");
        var steps = Flags.Integer("--steps", "Steps, or trades, of each path; short for --set steps=N. Default: 252.");
        var spot = Flags.Number("--spot", "The price at the start. Default: the fit's, or 100 without a fit.");

        return Commands.Create(
            "simulate",
            terminal,
            common,
            [model, instrument, version, paths, steps, spot, .. common.ForModels],
            session => session.RunAsync(new SimulateRequest(session.Get(model)!)
            {
                Instrument = session.Get(instrument),
                Version = session.Get(version),
                Settings = common.SettingsOf(session.Parsed).With(session, paths).With(session, steps),
                Parameters = common.ParametersOf(session.Parsed),
                Spot = session.Get(spot),
                Seed = common.SeedOf(session.Parsed),
            }));
    }
}
