using CalGrid.Client.Files.Columns;
using CalGrid.Client.Files.Histories;
using CalGrid.Client.Files.Parsing;
using CalGrid.Client.Files.Sources;
using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files.Rates;

/// <summary>Caps, floors and swaptions, one a row: a batch to price, or with their volatilities or prices, quotes to fit.</summary>
internal static class DealFile
{
    private static readonly Field Name = new("name,deal,id,trade,trade id");
    private static readonly Field Type = new("type,product,kind,instrument,side");
    private static readonly Field Exercise = new("exercise,style,exercise style");
    private static readonly Field Expiry = new("expiry,maturity,fixing,expiration,option expiry,option maturity,option tenor");
    private static readonly Field Tenor = new("tenor,swap tenor,length,swap length,term");
    private static readonly Field Strike = Field.Rate("strike,fixed rate", largestDecimal: 0.5);
    private static readonly Field Notional = new("notional,nominal,amount");
    private static readonly Field Volatility =
        Field.Rate("volatility,vol,implied vol,implied volatility,iv,black vol,black volatility", largestDecimal: 3);

    private static readonly Field Price = new("price,premium,mid");
    private static readonly Field Date = new("date,quote date");
    private static readonly Field[] Fields = [Name, Type, Exercise, Expiry, Tenor, Strike, Notional, Volatility, Price, Date];

    /// <summary>Whether a table has an expiry beside a tenor, or names a kind of rate option.</summary>
    public static bool HasQuotes(DataTable table) =>
        (RecordTable.HeadingsIn(table.FirstRows, Fields, Expiry, Volatility)
            ?? RecordTable.HeadingsIn(table.FirstRows, Fields, Expiry, Price)) is { } headings
        && ((RecordTable.HeadingsIn([headings], Fields, Tenor) is not null && !table.Find(Role.Underlying, Role.Forward).HasValue)
            || table.FirstRows.Any(row => row.Line > headings.Line && row.Cells.Any(cell =>
                Letters.Key(cell) is "caplet" or "floorlet" or "swaption" or "payer" or "receiver" or "cap" or "floor")));

    /// <param name="defaults">Gives the type, the exercise and the notional of a row that does not.</param>
    public static (IReadOnlyList<RateDeal> Deals, Findings Findings) ReadDeals(string path, ReadOptions options, RateDeal defaults)
    {
        using var content = FileSource.OpenPath(path);
        using var table = new DataTable(FileSource.NameOf(path), content, options);
        var records = new RecordTable(table, Fields, Expiry);
        RateDeal DealOf(SampleRow row) => records.Read(row, () => Read(records, row, defaults), fault => Faulty(records, row, fault));
        return ([.. records.Rows.Select(DealOf)], table.Findings);
    }

    /// <exception cref="InputException">A cell cannot be read, or the quotes are of several days.</exception>
    public static Reading ReadQuotes(DataTable table)
    {
        var records = new RecordTable(table, Fields, Expiry);
        if (records.IsInBasisPoints(Volatility))
        {
            throw new InputException(
                $"{table.Name} has volatilities in basis points, which are normal ones. Give Black volatilities, or prices.");
        }

        RateQuote QuoteOf(SampleRow row) => records.Read(
            row,
            () => new RateQuote(Read(records, row, new RateDeal(0)))
            {
                Volatility = records.Number(row, Volatility),
                Price = records.Number(row, Price),
            },
            fault => throw new InputException($"{table.Name}, row {row.Line}: {fault}"));
        var quotes = records.Rows.Select(QuoteOf).Where(quote => (quote.Volatility ?? quote.Price) is not null).ToList();
        var missing = records.Rows.Count - quotes.Count;
        if (missing > 0)
        {
            table.Findings.Warn($"skipped {Numerics.Serialization.Text.Count(missing, "row")} with neither a volatility nor a price.");
        }

        var data = new RateQuotes([.. quotes], table.Options.QuoteDate ?? DateOf(records, table.Options.DateFormat));
        Point At(RateQuote quote) => new(data.Date?.ToDateTime(TimeOnly.MinValue), quote.Volatility ?? quote.Price);
        return new Reading(
            FileKind.Quotes, records.Rows.Count, [new(null, () => data, quotes.Count, missing, At(quotes[0]), At(quotes[^1]))],
            table.Findings);
    }

    private static RateDeal Read(RecordTable records, SampleRow row, RateDeal defaults) =>
        new(records.Number(row, Expiry, Tenors.Years) ?? throw records.Error(row, Expiry, "is no expiry"))
        {
            Row = row.Line,
            Name = records.Text(row, Name),
            Tenor = records.Number(row, Tenor, Tenors.Years),
            Strike = Letters.Key(records.Text(row, Strike)) == "atm" ? null : records.Number(row, Strike),
            Type = records.Choice<RateOptionType>(row, Type, word => word switch
            {
                "swaption" or "payerswaption" => RateOptionType.Payer,
                "receiverswaption" => RateOptionType.Receiver,
                _ => null,
            }) ?? defaults.Type,
            Exercise = records.Choice<SwaptionExercise>(row, Exercise) ?? defaults.Exercise,
            Notional = records.Number(row, Notional) ?? defaults.Notional,
        };

    private static RateDeal Faulty(RecordTable records, SampleRow row, string fault) =>
        new(0) { Row = row.Line, Name = records.Text(row, Name), Fault = fault };

    private static DateOnly? DateOf(RecordTable records, DateFormat? format) =>
        records.Rows.Select(row => records.Text(row, Date)).OfType<string>().Distinct().Take(2).ToList() switch
        {
            [] => null,
            [var text] => TimeOf(text, format) is { } time
                ? DateOnly.FromDateTime(time)
                : throw new InputException($"{records.Findings.File}: the date '{Letters.Brief(text)}' is not clear. Give --date-format."),
            var texts => throw new InputException(
                $"{records.Findings.File} has quotes of several days, {string.Join(" and ", texts)} among them. Give one day a file."),
        };

    private static DateTime? TimeOf(string text, DateFormat? format) =>
        (DateText.Parse(text, format?.Order == DateOrder.YearFirst), format?.Order) switch
        {
            (null, _) => NumericDates.TryParse(text, out var whole, out var fraction)
                ? NumericDates.Settle([whole], format, DateText.NextYear)?.Read(whole, fraction)
                : null,
            ({ IsAmbiguous: true } date, DateOrder.MonthFirst) => date.Swapped,
            ({ IsAmbiguous: true }, not DateOrder.DayFirst) when !text.Contains('.', StringComparison.Ordinal) => null,
            ({ } date, _) => date.Time,
        };
}
