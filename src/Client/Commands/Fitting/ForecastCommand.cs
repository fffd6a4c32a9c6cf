using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid forecast</c>.</summary>
internal static class ForecastCommand
{
    private const string HorizonForms = "days (30d), years (0.5y) or a date";

    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var fit = new FitOptions();
        var quantiles = Flags.Numbers("--quantiles", "Probabilities whose quantiles to give. Default: 0.01 to 0.99.");
        var confidence = Flags.Numbers("--confidence", "Levels of value at risk and expected shortfall. Default: 0.95,0.975,0.99.");

        var steps = Flags.Integers("--steps", "Horizons over which to simulate the sum of the returns too, such as 5,10,20.");
        var paths = Flags.Integer("--paths", "Paths of that simulation. Default: 100000.");
        var horizon = Flags.Parsed("--horizon", "T", $"For a rate: {HorizonForms} ahead. Default: one step.", HorizonForms, HorizonOf);
        var spot = Flags.Number("--spot", "For a rate: its value now, as a decimal. Default: the fit's last.");
        return Commands.Create(
            "forecast",
            terminal,
            common,
            [.. fit.All, quantiles, confidence, steps, paths, horizon, spot, common.Set, common.Seed, .. common.ForJob],
            session =>
            {
                var request = new ForecastRequest(session.Get(fit.Instrument)!, session.Get(fit.Model)!);
                var settings = common.SettingsOf(session.Parsed).With(session, paths);
                request = request with { Paths = settings.Take("paths") ?? request.Paths };
                if (settings.Keys.FirstOrDefault() is { } stray)
                {
                    throw new InputException($"A forecast has the settings of its fit, so only 'paths' can be set, and not '{stray}'.");
                }

                return session.RunAsync(request with
                {
                    Version = session.Get(fit.Version),
                    Quantiles = session.Get(quantiles) is [_, ..] probabilities ? probabilities : request.Quantiles,
                    Confidence = session.Get(confidence) is [_, ..] levels ? levels : request.Confidence,
                    Steps = session.Get(steps) ?? [],
                    Horizon = session.Get(horizon),
                    Spot = session.Get(spot),
                    Seed = common.SeedOf(session.Parsed),
                });
            });
    }

    // A bare whole number is days to 'risk' and years as a maturity, so here it needs its unit.
    private static Maturity? HorizonOf(string text) =>
        Text.ToNumber(text) is { } number && double.IsInteger(number) ? null : Maturity.Find(text);
}
