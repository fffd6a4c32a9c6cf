using System.CommandLine;
using CalGrid.Client.Output;
using CalGrid.Numerics.Requests;

namespace CalGrid.Client.Commands;

/// <summary><c>calgrid update</c>.</summary>
internal static class UpdateCommand
{
    public static Command Build(Terminal terminal)
    {
        var common = new CommonOptions();
        var files = new Argument<string[]>("FILE") { Description = "New closes or returns.", Arity = ArgumentArity.OneOrMore };
        var models = Flags.Words("--model", "ID,...", "The models to update. Default: every density model with a current fit.");
        var instrument = Flags.Word("--instrument", "ID", "Names the instrument, or picks one symbol.");
        return Commands.Create(
            "update",
            terminal,
            common,
            [files, models, instrument, .. common.Reading.ForData, .. common.ForJob],
            session => session.RunAsync(new UpdateRequest(session.ReadInstruments(session.Get(files)!, session.Get(instrument)))
            {
                Models = session.Get(models) ?? [],
            }));
    }
}
