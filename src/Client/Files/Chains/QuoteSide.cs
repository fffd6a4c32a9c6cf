using System.Text.RegularExpressions;
using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files.Chains;

/// <summary>The columns that quote one option of each row. A chain with calls and puts side by side has two such sets.</summary>
/// <param name="Type">Null where each row says.</param>
internal sealed partial record QuoteSide(
    OptionType? Type, NumberColumn? Bid, NumberColumn? Ask, NumberColumn? Price, NumberColumn? Volatility)
{
    private static readonly Role[] QuoteRoles =
        [Role.Bid, Role.Ask, Role.Price, Role.Mid, Role.Settlement, Role.Close, Role.Last, Role.Volatility];

    public IEnumerable<NumberColumn> Columns => new[] { Bid, Ask, Price, Volatility }.OfType<NumberColumn>();

    private bool HasQuotes => (Bid is not null && Ask is not null) || Price is not null || Volatility is not null;

    /// <summary>Finds the sides, the call first, and asks the table for their columns.</summary>
    /// <exception cref="InputException">The table has no quotes.</exception>
    public static List<QuoteSide> Of(DataTable table)
    {
        var plain = table.All(QuoteRoles).Select(column => new Quoted(column, table.RoleOf(column)!.Value, null)).ToList();
        var marked = table.AllColumns.Select(column => Marked(table, column)).OfType<Quoted>().ToList();
        var quoted = marked.Count > 0 && plain.TrueForAll(own => own.Role is not (Role.Bid or Role.Ask))
            ? marked
            : Twins(table, plain) ?? plain;

        // Beside other quotes, 'vol' is a volume.
        if (quoted.Count == 0 && table.AllColumns.FirstOrNull(column => Letters.Key(table.Headings[column]) == "vol") is { } volatility)
        {
            quoted = [new Quoted(volatility, Role.Volatility, null)];
        }

        List<QuoteSide> sides = table.Options.Column is { } name
            ? [Named(table, table.Named(name), quoted)]
            : [.. quoted.GroupBy(own => own.Type).OrderBy(side => side.Key).Select(side => Gather(table, side.Key, [.. side]))];
        return sides.Count > 0 && sides.TrueForAll(side => side.HasQuotes)
            ? sides
            : throw new InputException(
                $"{table.Name} has strikes but no quotes. It needs the columns bid and ask, or price, or implied_vol; "
                + "--column names another. "
                + table.Listing);
    }

    private static QuoteSide Named(DataTable table, int column, List<Quoted> quoted)
    {
        var known = quoted.Find(own => own.Column == column);
        return Gather(table, known?.Type, [new Quoted(column, known?.Role == Role.Volatility ? Role.Volatility : Role.Price, known?.Type)]);
    }

    private static QuoteSide Gather(DataTable table, OptionType? type, List<Quoted> quoted)
    {
        NumberColumn? Ask(params Role[] roles) =>
            roles.Select(role => quoted.Find(own => own.Role == role)).OfType<Quoted>().FirstOrDefault() is { } found
            ? table.Ask(new NumberColumn(table, found.Column, isFraction: found.Role == Role.Volatility))
            : null;
        var (bid, ask) = (Ask(Role.Bid), Ask(Role.Ask));

        // The last trade may be weeks old, so it never stands in for an empty bid.
        var price = bid is null || ask is null
            ? Ask(Role.Price, Role.Mid, Role.Settlement, Role.Close, Role.Last)
            : Ask(Role.Price, Role.Mid);
        return new QuoteSide(type, bid, ask, price, Ask(Role.Volatility));
    }

    // Headings such as C_BID, PutAsk or "bid (call)", and a bare Call or Put over prices.
    private static Quoted? Marked(DataTable table, int column)
    {
        if (table.RoleOf(column) is Role.Calls or Role.Puts && table.KindOf(column) == CellKind.Number)
        {
            return new Quoted(column, Role.Price, OptionColumns.TypeOf(table.Headings[column]));
        }

        var match = SideAndRole().Match(Letters.Brief(table.Headings[column]).Trim('[', ']', '<', '>', ')'));
        return match.Success && Vocabulary.RoleOf(match.Groups["role"].Value) is { } role && QuoteRoles.Contains(role)
            ? new Quoted(column, role, OptionColumns.TypeOf(match.Groups["side"].Value))
            : null;
    }

    // Headings that come twice. The calls' come first, unless the words over or among them say otherwise.
    private static List<Quoted>? Twins(DataTable table, List<Quoted> plain)
    {
        var twins = plain.GroupBy(own => Vocabulary.MeaningOf(table.Headings[own.Column])).Where(same => same.Count() == 2).ToList();
        if (twins.Count == 0)
        {
            return null;
        }

        var words = table.Layout.Neighbours.Prepend(table.Layout.HeadingRow!).Concat(table.Layout.Data.Take(1))
            .Select(row => row.Cells.Select(cell => OptionColumns.TypeOf(cell) ?? OptionSymbol.Parse(cell)?.Type))
            .Select(types => types.OfType<OptionType>().Distinct().ToList());
        var order = words.FirstOrDefault(types => types.Count == 2);
        if (order is null)
        {
            table.Findings.Note("the quotes on the left are read as calls, and those on the right as puts.");
            order = [OptionType.Call, OptionType.Put];
        }

        return [.. twins.SelectMany(pair => pair.OrderBy(own => own.Column).Zip(order, (own, type) => own with { Type = type }))];
    }

    [GeneratedRegex("""
        ^(?<side>calls?|puts?) [ ._-]* (?<role>.+)$ | ^(?<side>c|p|ce|pe) [ ._-]+ (?<role>.+)$
        | ^(?<role>.+?) [ ._(-]+ (?<side>calls?|puts?|c|p)$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex SideAndRole();

    private sealed record Quoted(int Column, Role Role, OptionType? Type);
}
