using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;

namespace CalGrid.Client.Files.Rates;

/// <summary>A column of a <see cref="RecordTable"/>.</summary>
/// <param name="Headings">Its spellings, separated by commas; the first is its name.</param>
internal sealed record Field(string Headings)
{
    public string Name => Headings.Split(',')[0];

    /// <summary>
    /// Tells the unit of a column whose heading gives none, from its median size; null for numbers that are read as they are.
    /// </summary>
    public Func<double, double>? UnitOf { get; init; }

    /// <summary>A column of rates, which are in percent if most are over a size.</summary>
    public static Field Rate(string headings, double largestDecimal) => new(headings) { UnitOf = size => size > largestDecimal ? 0.01 : 1 };
}

/// <summary>A table whose rows stand apart, such as deals or pools: a cell that cannot be read spoils its own row, and no other.</summary>
internal sealed class RecordTable
{
    private const int MostRows = 5_000_000;

    private static readonly (string Ending, double Unit)[] UnitEndings = [("bps", 1e-4), ("bp", 1e-4), ("pct", 0.01), ("percent", 0.01)];

    private readonly DataTable _table;
    private readonly SampleRow _headings;
    private readonly Dictionary<Field, (int Column, double Unit, char DecimalMark)> _columns = [];

    /// <param name="required">The fields without which the file is of another kind.</param>
    /// <exception cref="InputException">There is no such table in the file.</exception>
    public RecordTable(DataTable table, IReadOnlyList<Field> fields, params Field[] required)
    {
        var rows = table.ReadCells(MostRows);
        _table = table;
        _headings = HeadingsIn(rows.Take(SampledRows.SampleSize), fields, required) ?? throw new InputException(
            $"{table.Name} needs a column headed {string.Join(" and one headed ", required.Select(field => field.Name))}. {table.Listing}");
        Rows = [.. rows.Where(row => row.Line > _headings.Line && IsData(row))];
        var sample = Rows.Take(SampledRows.SampleSize).ToList();
        var commonMark = MarkOf(sample.SelectMany(row => row.Cells)) ?? (table.Separator == ';' ? ',' : '.');
        table.Findings.Detect("headings", $"row {_headings.Line}");
        foreach (var (column, heading) in _headings.Cells.Index().Where(heading => heading.Item.Length > 0))
        {
            Assign(column, heading, fields, table.Options.DecimalMark ?? MarkOf(sample.Select(row => row[column])) ?? commonMark);
        }

        if (Rows.Count == 0)
        {
            throw new InputException($"{table.Name} has headings but no data.");
        }
    }

    public IReadOnlyList<SampleRow> Rows { get; }

    public Findings Findings => _table.Findings;

    /// <summary>The first row that has the headings of all the required fields.</summary>
    public static SampleRow? HeadingsIn(IEnumerable<SampleRow> rows, IReadOnlyList<Field> fields, params Field[] required) =>
        rows.FirstOrDefault(row => row.Cells.Select(cell => Match(cell, fields)?.Field).OfType<Field>().ToList() is [_, ..] found
            && required.All(found.Contains));

    public bool Has(Field field) => _columns.ContainsKey(field);

    /// <summary>Null where there is no such column, or the cell is empty.</summary>
    public string? Text(SampleRow row, Field field) =>
        _columns.TryGetValue(field, out var own) && row[own.Column] is var text && !NumberText.IsMissing(text) ? Letters.Tidy(text) : null;

    /// <summary>As a decimal, whatever the unit of its column.</summary>
    /// <param name="other">Reads a cell that is no plain number, or gives null.</param>
    /// <exception cref="InputException">The cell cannot be read.</exception>
    public double? Number(SampleRow row, Field field, Func<string, double?>? other = null) => Text(row, field) switch
    {
        null => null,
        var text when _columns[field] is var (_, unit, mark) && Parse(text, mark) is { } number =>
            Scale(number.With(mark), number.IsPercent ? 0.01 : unit),
        var text => other?.Invoke(text) ?? throw Error(row, field, "is not a number"),
    };

    public bool IsInBasisPoints(Field field) => _columns.TryGetValue(field, out var own) && own.Unit == 1e-4;

    public int? Integer(SampleRow row, Field field) => Number(row, field) switch
    {
        null => null,
        { } number when double.IsInteger(number) && Math.Abs(number) < int.MaxValue => (int)number,
        _ => throw Error(row, field, "is not a whole number"),
    };

    /// <summary>A member of an enum, in any case and spacing.</summary>
    public T? Choice<T>(SampleRow row, Field field, Func<string, T?>? other = null)
        where T : struct, Enum => Text(row, field) is { } text
        ? Enum.GetValues<T>().Cast<T?>().FirstOrDefault(choice => Letters.Key($"{choice}") == Letters.Key(text))
            ?? other?.Invoke(Letters.Key(text))
            ?? throw Error(row, field, $"is none of {string.Join(", ", Enum.GetValues<T>().Select(Numerics.Serialization.Json.NameOf))}")
        : null;

    /// <summary>Reads a row, or else makes the record that reports why it cannot be read.</summary>
    public T Read<T>(SampleRow row, Func<T> read, Func<string, T> refuse)
    {
        try
        {
            return row.Width <= _headings.Cells.Count
                ? read()
                : refuse($"It has {row.Width} cells, but the table has {_headings.Cells.Count} columns.");
        }
        catch (InputException fault)
        {
            return refuse(fault.Message);
        }
    }

    public InputException Error(SampleRow row, Field field, string fault) =>
        new($"In column {_columns[field].Column + 1} ({field.Name}), '{Letters.Brief(row[_columns[field].Column])}' {fault}.");

    // In decimal arithmetic, 7.5% becomes the very number that 0.075 is read as.
    private static double Scale(double value, double unit) =>
        unit == 1 ? value : (double)((decimal)Math.Clamp(value, -1e20, 1e20) * (decimal)unit);

    private static (Field Field, double? Unit)? Match(string heading, IReadOnlyList<Field> fields)
    {
        var key = Letters.Key(heading.Replace("%", "pct", StringComparison.Ordinal));
        var (ending, unit) = UnitEndings.FirstOrDefault(known => key.EndsWith(known.Ending, StringComparison.Ordinal), ("", 0));
        string[] keys =
            [key[..^ending.Length], key[..^ending.Length] is [.. var stem, 'i', 'n'] ? stem : "", Letters.Key(heading.Split('(', '[')[0])];
        return fields.FirstOrDefault(field => field.Headings.Split(',').Any(name => keys.Contains(Letters.Key(name)))) is { } found
            ? (found, unit > 0 ? unit : null)
            : null;
    }

    private static char? MarkOf(IEnumerable<string> cells)
    {
        var marks = cells.Select(cell => NumberText.TryParse(cell, out var number) && !number.MayBeThousands ? number.Mark : default);
        var leadOfPoints = marks.Sum(mark => mark switch { '.' => 1, ',' => -1, _ => 0 });
        return leadOfPoints == 0 ? null : leadOfPoints > 0 ? '.' : ',';
    }

    private static WrittenNumber? Parse(string text, char decimalMark) =>
        NumberText.TryParse(text, out var number) && (number.Mark == default || number.Mark == decimalMark || number.MayBeThousands)
            ? number
            : null;

    private bool IsData(SampleRow row) => row[0] is not (['#'] or ['#', ' ' or '#', ..] or "```")
        && !Vocabulary.IsTotal(row[0]) && !row.Cells.SequenceEqual(_headings.Cells);

    private void Assign(int column, string heading, IReadOnlyList<Field> fields, char decimalMark)
    {
        if (Match(heading, fields) is not var (field, unit))
        {
            var nearest = Spelling.Nearest(heading, fields.Select(known => known.Name));
            Findings.Warn($"the column '{Letters.Brief(heading)}' is not used.{(nearest is null ? "" : $" Did you mean '{nearest}'?")}");
            return;
        }

        var sizes = Rows.Select(row => Parse(row[column], decimalMark)).OfType<WrittenNumber>()
            .Where(number => !number.IsPercent && number.Value != 0)
            .Select(number => Math.Abs(number.With(decimalMark)))
            .Order();
        if (unit is null && field.UnitOf?.Invoke(sizes.DefaultIfEmpty().ElementAt((sizes.Count() - 1) / 2)) is < 1 and var guessed)
        {
            unit = guessed;
            Findings.Note($"the column '{Letters.Brief(heading)}' is read as {(unit == 0.01 ? "percent" : "basis points")}.");
        }

        if (!_columns.TryAdd(field, (column, unit ?? 1, decimalMark)))
        {
            throw new InputException($"{_table.Name}: columns {_columns[field].Column + 1} and {column + 1} both give the {field.Name}.");
        }

        Findings.Detect(Letters.Key(field.Name), $"column {column + 1} ({Letters.Brief(heading)})");
    }
}
