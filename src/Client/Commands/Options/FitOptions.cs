using System.CommandLine;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;

namespace CalGrid.Client.Commands;

/// <summary>The options that name one stored fit.</summary>
internal sealed class FitOptions
{
    public Option<string?> Instrument { get; } = Flags.Word("--instrument", "ID", "The instrument.", required: true);

    public Option<string?> Model { get; } = Flags.Word("--model", "ID", "The model.", required: true);

    public Option<int?> Version { get; } = Flags.Integer("--version", "The fit's version. Default: the current one.");

    public IEnumerable<Option> All => [Instrument, Model, Version];

    public Task<Fit> ReadAsync(Session session) =>
        session.Grid.GetFitAsync(
            session.Get(Instrument)!,
            Catalog.Find(session.Get(Model)!).Id,
            session.Get(Version),
            session.Cancellation);
}
