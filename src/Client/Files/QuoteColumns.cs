using CalGrid.Numerics;
using CalGrid.Numerics.Market;

namespace CalGrid.Client.Files;

/// <summary>Finds the columns of a chain by their headings, and reads a row as a quote.</summary>
internal sealed class QuoteColumns
{
    private const double SecondsPerYear = Maturity.DaysPerYear * 86_400;

    private readonly OptionCells _option;
    private readonly int? _date;
    private readonly int? _bid;
    private readonly int? _ask;
    private readonly int? _price;
    private readonly int? _volatility;
    private readonly int? _underlying;
    private readonly int? _forward;
    private readonly int? _rate;
    private readonly int? _dividend;
    private readonly bool _hasCurrencyRates;

    /// <exception cref="InputException">A column that every chain needs is missing.</exception>
    public QuoteColumns(TextTable table)
    {
        _option = new OptionCells(table);
        _date = table.Find("quote date", "date");
        (_bid, _ask) = (table.Find("bid"), table.Find("ask", "offer"));
        _price = table.Find("price", "mid", "premium", "option price", "settlement", "last");
        _volatility = table.Find("implied volatility", "implied vol", "iv", "quoted vol", "volatility", "vol");
        _underlying = table.Find("underlying", "spot", "underlying price");
        _forward = table.Find("forward");
        _rate = table.Find("rate", "interest rate", "risk free rate", "domestic rate");
        _dividend = table.Find("dividend", "dividend yield", "foreign rate");
        if (_rate is null && _dividend is null && CurrencyRates(table) is [var first, var second])
        {
            (_rate, _dividend, _hasCurrencyRates) = (first, second, true);
        }

        if ((_bid is null || _ask is null) && _price is null && _volatility is null)
        {
            throw new InputException(
                $"{table.Name} has strikes but no quotes. It needs the columns bid and ask, or price, or implied_vol. "
                + $"Its first row is: {string.Join(", ", table.Headings)}.");
        }
    }

    /// <summary>Null if the row lacks its strike, or every kind of quote.</summary>
    public Quote? Read(TextRow row)
    {
        double? Number(int? column) => column is { } present ? row.Number(present) : null;
        var (bid, ask, price, volatility) = (Number(_bid), Number(_ask), Number(_price), Number(_volatility));
        if (_option.FindStrike(row) is not { } strike || (bid ?? ask ?? price ?? volatility) is null)
        {
            return null;
        }

        DateOnly? date = _date is { } column ? DateOnly.FromDateTime(row.Time(column)) : null;
        var quote = new Quote(strike, Years(row, date), _option.Type(row))
        {
            Date = date,
            Exercise = _option.Exercise(row) ?? ExerciseStyle.European,
            Bid = bid,
            Ask = ask,
            Price = price,
            ImpliedVolatility = volatility,
            Underlying = Number(_underlying),
            Forward = Number(_forward),
            Rate = Number(_rate),
            Dividend = Number(_dividend),
        };

        // Of two currencies' rates the first is the domestic one, unless the forward shows that it is the other.
        var isReversed = _hasCurrencyRates && (quote.Forward - quote.Underlying) * (quote.Rate - quote.Dividend) < 0;
        return isReversed ? quote with { Rate = quote.Dividend, Dividend = quote.Rate } : quote;
    }

    // Headings such as usd_rate.
    private static List<int> CurrencyRates(TextTable table) =>
    [
        .. from heading in table.Headings.Index()
           where heading.Item.ToLowerInvariant() is [_, _, _, '_' or ' ', .. "rate"]
           select heading.Index,
    ];

    private double Years(TextRow row, DateOnly? date)
    {
        var maturity = _option.MaturityOf(row);
        return maturity.Date is not null && date is null
            ? throw _option.MaturityError(row, "is a date, so the file needs a column quote_date to count from")
            : maturity.InYears(date, SecondsPerYear);
    }
}
