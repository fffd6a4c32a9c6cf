using System.Text.RegularExpressions;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;

namespace CalGrid.Client.Files.Histories;

/// <summary>A column of values.</summary>
/// <param name="Symbol">The instrument that it belongs to, if the headings say.</param>
internal sealed record ValueColumn(int Index, Role? Role, string? Symbol = null);

/// <summary>Chooses the column of a history's values, or one for each instrument of a wide table.</summary>
/// <param name="free">The columns that hold neither times nor symbols.</param>
/// <param name="mayBeWide">Whether several columns may each be an instrument.</param>
internal sealed partial class ValueChoice(DataTable table, List<int> free, bool mayBeWide)
{
    // A price moves by less than this share from nearly every row to the next. A size does not.
    private const double LargestPriceStep = 0.25;

    private static readonly Role[] Preferred =
    [
        Role.AdjustedClose, Role.Close, Role.Price, Role.Last, Role.Settlement, Role.Mid, Role.Rate, Role.Value, Role.Return, Role.Bid,
        Role.Ask, Role.Underlying,
    ];

    /// <exception cref="InputException">No column holds values, or several might.</exception>
    public List<ValueColumn> Choose()
    {
        if (table.Options.Column is { } name)
        {
            return [Named(table.Named(name))];
        }

        var numeric = free.FindAll(column => table.KindOf(column) is CellKind.Number or CellKind.Missing);
        return (AreTickers(numeric) ? null : ByRole() ?? ByRoleAndSymbol()) ?? ByContent(numeric);
    }

    private ValueColumn Named(int column)
    {
        var heading = table.Headings[column];
        var isOneOfMany = mayBeWide && heading.Length > 0 && table.RoleOf(column) is null && free.Count > 1 && !table.All(Preferred).Any();
        var symbol = !isOneOfMany ? SymbolBeside(column)
            : Tenors.IsTenor(heading) ? $"{MarketFile.StemOf(table.Name)}-{heading}"
            : SplitHeading(column)?.Symbol ?? Letters.Tidy(heading);
        return free.Contains(column)
            ? new ValueColumn(column, table.RoleOf(column), symbol)
            : throw new InputException($"{table.Name}: --column names {table.Describe(column)}, which holds the times or the symbols.");
    }

    // BID, MID and NAV are the symbols of shares too.
    private bool AreTickers(List<int> numeric) => mayBeWide
        && numeric.Count(column => table.RoleOf(column) is null) > 3
        && numeric.All(column => table.Headings[column] is { Length: <= 5 } heading && !heading.Any(char.IsLower))
        && table.All(Preferred).All(column => table.Headings[column].Length <= 3);

    private List<ValueColumn>? ByRole()
    {
        var headed = table.All(Preferred).Where(free.Contains).ToList();
        if (headed.Count == 0)
        {
            return null;
        }

        var best = headed.Where(column => table.KindOf(column) != CellKind.Missing).DefaultIfEmpty(headed[0]).First();
        var twins = headed.FindAll(column => Vocabulary.MeaningOf(table.Headings[column]) == Vocabulary.MeaningOf(table.Headings[best]));
        if (twins.Count > 1)
        {
            return mayBeWide && SymbolsOf(twins) is { } symbols
                ? [.. twins.Zip(symbols, (column, symbol) => new ValueColumn(column, table.RoleOf(column), symbol))]
                : throw Ambiguous(twins);
        }

        Report(best, headed);
        return [new ValueColumn(best, table.RoleOf(best), SymbolBeside(best))];
    }

    private void Report(int best, List<int> headed)
    {
        if (best != headed[0])
        {
            table.Findings.Warn($"{table.Describe(headed[0])} begins empty, so {table.Describe(best)} is read. Choose with --column.");
        }
        else if (headed.Count > 1 && !(table.RoleOf(headed[1]) == Role.Bid && table.RoleOf(best) == Role.Price))
        {
            table.Findings.Note($"'{table.Headings[best]}' is read, and not '{table.Headings[headed[1]]}'. Choose with --column.");
        }
    }

    // A row such as yfinance's "Ticker,NVDA,NVDA".
    private string? SymbolBeside(int column) => table.Layout.Neighbours
        .Where(row => Vocabulary.RoleOf(row[0]) == Role.Symbol && row.Width == table.Headings.Count && column > 0 && row[column].Length > 0)
        .Select(row => Letters.Tidy(row[column]))
        .FirstOrDefault();

    // The names in the nearest row that tells the columns apart. A merged cell leaves its text only in its first column.
    private List<string>? SymbolsOf(List<int> twins)
    {
        List<string> NamesIn(SampleRow row)
        {
            var last = "";
            var filled = table.AllColumns.Select(column => last = row[column].Length > 0 ? row[column] : last).ToList();
            return twins.ConvertAll(column => Letters.Tidy(filled[column]));
        }

        return table.Layout.Neighbours.Append(table.Layout.HeadingRow!)
            .Select(NamesIn)
            .FirstOrDefault(names => names.Where(name => name.Length > 0).Distinct().Count() == twins.Count);
    }

    // Headings such as SPY.Close or Close_SPY.
    private List<ValueColumn>? ByRoleAndSymbol()
    {
        var split = free.Select(SplitHeading).OfType<ValueColumn>().ToList();
        var preferred = split.Min(own => own.Role);
        var best = split.FindAll(own => own.Role == preferred);
        if (best.Count > 0 && best.Count < split.Count)
        {
            table.Findings.Note("adjusted closes are read, and not plain ones. Choose with --column.");
        }

        return best.Count == 0 ? null
            : best is [var only] ? [only with { Symbol = null }]
            : mayBeWide ? best
            : throw Ambiguous(best.ConvertAll(own => own.Index));
    }

    private ValueColumn? SplitHeading(int column) => CloseOfSymbol().Match(Letters.Brief(table.Headings[column])) is { Success: true } match
        && match.Groups["symbol"].Value is var symbol && Letters.Key(symbol) is not ("prev" or "previous" or "time" or "date")
            ? new ValueColumn(column, Vocabulary.RoleOf(match.Groups["role"].Value), Letters.Tidy(symbol))
            : null;

    private List<ValueColumn> ByContent(List<int> numeric)
    {
        var (hasBars, areTickers) = (table.All(Role.Bar).Count() > 2, AreTickers(numeric));
        var isHeaded = table.Layout.HeadingRow is not null;
        bool MayHoldValues(int column) => table.RoleOf(column) switch
        {
            Role.Count or Role.Date or Role.Time => areTickers,
            Role.Bar => !hasBars,
            _ => isHeaded ? table.Headings[column].Length > 0 : table.KindOf(column) == CellKind.Number,
        };
        var candidates = free.Count == 1 ? free : numeric.FindAll(MayHoldValues);
        if (candidates is [var only] && table.RoleOf(only) is var role)
        {
            if (role is Role.Count or Role.Bar && Letters.Key(table.Headings[only]) != "index")
            {
                table.Findings.Warn($"it has no close or price, so {table.Describe(only)} is read.");
            }

            return [new ValueColumn(only, role, SymbolBeside(only))];
        }

        if (candidates.Count > 1 && isHeaded && mayBeWide && !hasBars)
        {
            return candidates.ConvertAll(column => new ValueColumn(column, null, Letters.Tidy(table.Headings[column])));
        }

        if (!isHeaded && table.Headings.Count == 2 && candidates.Count == 2)
        {
            throw new InputException($"{Ambiguous(candidates).Message} If it is one column with decimal commas, give --decimal comma.");
        }

        if (!isHeaded && candidates.Count >= 4 && AreBars(candidates[..4]))
        {
            table.Findings.Warn(
                $"it has no headings. Its prices lie as open, high, low and close, so {table.Describe(candidates[3])} is read. "
                + "Settle it with --column.");
            return [new ValueColumn(candidates[3], Role.Close)];
        }

        if (!isHeaded && candidates.FindAll(MovesLikeAPrice) is [var price])
        {
            table.Findings.Warn(
                $"it has no headings. Only {table.Describe(price)} moves like a price, so it is read. Settle it with --column.");
            return [new ValueColumn(price, null)];
        }

        throw candidates.Count > 0 ? Ambiguous(candidates) : new InputException(
            $"{table.Name} has no column of values, such as one headed close, price or return. Name it with --column. {table.Listing}");
    }

    private double NumberOf(string cell) => NumberText.TryParse(cell, out var number) ? number.With(table.Decimals.Shown ?? '.') : 0;

    private bool AreBars(List<int> columns) => columns.TrueForAll(MovesLikeAPrice) && table.Layout.Data
        .Select(row => columns.ConvertAll(column => NumberOf(row[column])))
        .All(bar => bar[1] == bar.Max() && bar[2] == bar.Min());

    private bool MovesLikeAPrice(int column)
    {
        var values = table.SampleOf(column).Select(NumberOf).ToList();
        var steps = values.Zip(values.Skip(1), (from, to) => (to / from) - 1).ToList();
        var isId = values.TrueForAll(double.IsInteger) && (steps.TrueForAll(step => step > 0) || steps.TrueForAll(step => step < 0));
        return !isId && values.TrueForAll(value => value > 0) && 50 * steps.Count(step => Math.Abs(step) > LargestPriceStep) <= steps.Count;
    }

    private InputException Ambiguous(List<int> columns) => new(
        $"{table.Name}: the values could be in {Letters.Brief(string.Join(" or ", columns.Select(table.Describe)), 300)}, "
        + $"and nothing shows which. Name one with --column. {table.Listing}");

    [GeneratedRegex("""
        ^(?<symbol>.+?) [ ._:-]+ (?<role>adj(usted)?[ ._]*close|adjusted|close)$
        | ^(?<role>adj(usted)?[ ._]*close|close) [ ._:-]+ (?<symbol>.+)$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex CloseOfSymbol();
}
