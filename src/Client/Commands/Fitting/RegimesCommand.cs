using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid regimes</c>.</summary>
internal static class RegimesCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var fit = new FitOptions();
        return Commands.Create(
            "regimes",
            terminal,
            common,
            [.. fit.All, .. common.ForResult],
            session => session.RunAsync(
                new RegimesRequest(session.Get(fit.Instrument)!, session.Get(fit.Model)!) { Version = session.Get(fit.Version) }));
    }
}
