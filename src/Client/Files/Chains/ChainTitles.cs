using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;

namespace CalGrid.Client.Files.Chains;

/// <summary>What the rows above a chain say: "Last: 6711.2", "Spot,100", "Date: October 1, 2025 at 6:03 PM EDT".</summary>
internal sealed class ChainTitles(DataTable table)
{
    // Each cell, nearest the table first, with the role of its label and whether it has one.
    private readonly List<Fact> _facts = [.. table.Layout.Above.Reverse().SelectMany(FactsOf)];

    public bool HasQuoteDate => QuoteDates.Any();

    private IEnumerable<Fact> QuoteDates => _facts.Where(fact =>
        (!fact.IsLabelled || fact.Role is Role.Date or Role.QuoteDate or Role.Time) && DateText.Parse(fact.Text) is not null);

    /// <summary>To be asked once the table is loaded, since its dates may settle the title's.</summary>
    public DateOnly? QuoteDate() => DateOf(QuoteDates.FirstOrDefault(), "quoteDate");

    public DateOnly? Expiry() => DateOf(_facts.Find(fact => fact.Role == Role.Expiry && DateText.Parse(fact.Text) is not null), "maturity");

    /// <summary>A labelled price; else the first of a row that has just a name, a price and its change.</summary>
    public double? Spot()
    {
        var labelled = _facts.Where(fact => fact.Role is Role.Underlying or Role.Last or Role.Price or Role.Close);
        var ticker = table.Layout.Above
            .Where(row => row.Width == 3 && row.Kinds.Take(3).SequenceEqual([CellKind.Text, CellKind.Number, CellKind.Number]));
        foreach (var fact in labelled.Concat(ticker.Select(row => new Fact(row.Line, row[1], null, false))))
        {
            if (NumberText.TryParse(fact.Text, out var number) && number.Value > 0)
            {
                table.Findings.Detect("spot", $"row {fact.Line}");
                return number.With(table.Decimals.Shown ?? '.');
            }
        }

        return null;
    }

    private static IEnumerable<Fact> FactsOf(SampleRow row)
    {
        for (var column = 0; column < row.Width; column++)
        {
            var (cell, before) = (row[column], column > 0 && row.Kinds[column - 1] == CellKind.Text ? row[column - 1] : null);
            if (row.Kinds[column] == CellKind.Text
                && cell.Split(':', 2, StringSplitOptions.TrimEntries) is [var label, { Length: > 0 } text])
            {
                // A date's own comma splits it where the file was saved without quotes.
                var whole = DateText.Parse(text) is null && DateText.Parse($"{text} {row[column + 1]}") is not null
                    ? $"{text} {row[++column]}"
                    : text;
                yield return new Fact(row.Line, whole, Vocabulary.RoleOf(label), true);
            }
            else
            {
                yield return new Fact(row.Line, cell, before is null ? null : Vocabulary.RoleOf(before), before is not null);
            }
        }
    }

    private DateOnly? DateOf(Fact? fact, string topic)
    {
        if (fact is null || DateText.Parse(fact.Text, table.Dates.Order == DateOrder.YearFirst) is not { } date)
        {
            return null;
        }

        table.Findings.Detect(topic, $"row {fact.Line}");
        return date.IsAmbiguous && table.Dates.Order is null
            ? throw new InputException(
                $"{table.Name}, row {fact.Line}: '{fact.Text}' may have the day or the month first. Give --date-format dmy or mdy.")
            : DateOnly.FromDateTime(date.IsAmbiguous && table.Dates.Order == DateOrder.MonthFirst ? date.Swapped : date.Time);
    }

    private sealed record Fact(int Line, string Text, Role? Role, bool IsLabelled);
}
