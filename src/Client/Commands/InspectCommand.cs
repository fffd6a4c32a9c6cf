using System.CommandLine;
using CalGrid.Client.Files;
using CalGrid.Client.Output;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid inspect</c>.</summary>
internal static class InspectCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var file = new Argument<string>("FILE") { Description = "Market data, or - for standard input." };
        var instrument = Flags.Word("--instrument", "ID", "Picks one symbol, or one maturity of a curve.");

        // Scripts give the same store to every command, so it is accepted although nothing is stored.
        return Commands.Create(
            "inspect",
            "Show how a file is read, what it holds, and what looks wrong in it.",
            terminal,
            common,
            [file, instrument, .. common.Reading.WithSpot, .. common.ForResult],
            session =>
            {
                var inspection = Inspection.Of(session.ReadFile(session.Get(file)!, session.Get(instrument)));
                return Task.FromResult(session.Show(inspection, inspection.Describe, inspection.Export));
            });
    }
}
