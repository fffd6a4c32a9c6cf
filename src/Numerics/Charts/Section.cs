using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Charts;

/// <summary>A part of a report: a heading with its tables and charts.</summary>
internal sealed record Section(string Title, IEnumerable<Table> Tables, IEnumerable<Chart> Charts)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
