using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Statistics;

namespace CalGrid.Numerics.Pricing.Quotes;

/// <summary>Plots the <see cref="QuoteReport"/> of a fit.</summary>
internal static class QuoteCharts
{
    private const int MostExpiries = 4;

    public static IEnumerable<Chart> Plot(Fit fit)
    {
        var quotes = fit.Diagnostics.To<QuoteReport>().Quotes;
        var curve = new ForwardCurve(fit.Spot!.Value, fit.Curve!);
        var expiries = Thinning.Evenly([.. quotes.Rows().GroupBy(row => quotes.Maturity[row])], MostExpiries);
        Trace TraceOf(IGrouping<double, int> expiry, int colour, TraceStyle style, double[] values)
        {
            // Of a call and a put at one strike, the one out of the money has the sharper volatility.
            var rows = expiry.GroupBy(row => quotes.Strike[row]).Select(strike => strike.MinBy(row => quotes.Market[row])).ToList();
            var name = style == TraceStyle.Points ? $"{expiry.Key * Maturity.DaysPerYear:F0} days" : "";
            var forward = curve.Forward(expiry.Key);
            return new(name, style, [.. rows.Select(row => quotes.Strike[row] / forward)], [.. rows.Select(row => values[row])])
            {
                Colour = colour,
            };
        }

        IEnumerable<Trace> Traces(TraceStyle style, double[] values) =>
            expiries.Select((expiry, colour) => TraceOf(expiry, colour, style, values));
        List<Trace> smiles = [.. Traces(TraceStyle.Points, quotes.MarketVolatility), .. Traces(TraceStyle.Line, quotes.ModelVolatility)];
        return
        [
            new Chart("Smiles", "strike / forward", "implied volatility", smiles) { Note = "Points are the market, and lines the model." },
            new Chart("Pricing errors", "strike / forward", "model less market", [.. Traces(TraceStyle.Points, quotes.Error)]),
        ];
    }
}
