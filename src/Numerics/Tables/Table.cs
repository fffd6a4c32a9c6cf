namespace CalGrid.Numerics.Tables;

/// <summary>A column's heading, and the .NET format of its numbers on screen. Files get every digit.</summary>
internal sealed record Column(string Heading, string Format = "G6")
{
    /// <summary>The heading in a file, where that on the screen is not the name of a JSON member.</summary>
    public string? Member { get; init; }

    public static implicit operator Column(string heading) => new(heading);
}

/// <summary>
/// What a result shows, apart from how it is drawn. A cell is a string, a number, a time or null;
/// null and NaN both mean that there is no value.
/// </summary>
internal sealed record Table(string Title, IReadOnlyList<Column> Columns, IEnumerable<IReadOnlyList<object?>> Rows)
{
    /// <summary>A sentence under the table that says how to read it.</summary>
    public string? Note { get; init; }

    /// <summary>Named values, one a row, without headings.</summary>
    public static Table OfFacts(string title, params IEnumerable<(string Name, object? Value)> facts) =>
        new(title, ["", new("", "G8")], [.. facts.Where(fact => fact.Value is not null).Select(fact => new[] { fact.Name, fact.Value })]);
}
