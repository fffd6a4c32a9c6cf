using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Pricing.Calibration;

/// <summary>The errors whose squares a fit minimises.</summary>
internal enum QuoteLoss
{
    Price,

    /// <summary>Price errors over Black-Scholes vegas, which are errors in volatility to first order.</summary>
    Volatility,
}

/// <summary>The weighted pricing errors of one day's quotes, as a function of a model's parameters.</summary>
internal sealed class QuoteObjective(QuoteSet quotes, double[] weights, Func<double[], SlicePricer> pricerOf)
{
    private readonly List<Slice> _slices = Slice.Group(quotes.Contracts, quotes.Curve, withGreeks: false);

    public static Setting<QuoteLoss> Loss { get; } = Setting.Choice("loss", QuoteLoss.Price, "The errors whose squares are minimised.");

    public int Count => weights.Length;

    public bool HasEarlyExercise => _slices.Exists(slice => slice.IsAmerican);

    public static QuoteObjective Of(QuoteSet quotes, SettingValues settings, Func<double[], SlicePricer> pricerOf)
    {
        var inPrices = settings.Get(Loss) == QuoteLoss.Price;
        return new(quotes, [.. quotes.Quotes.Select(quote => inPrices ? 1 : 1 / quote.FlooredVega)], pricerOf);
    }

    /// <summary>The same fit to European options of the same implied volatilities: nearly the same optimum, at far less cost.</summary>
    public QuoteObjective AsEuropean() => HasEarlyExercise
        ? new(quotes.AsEuropean(), weights, pricerOf)
        : this;

    /// <summary>Why these parameters cannot price every quote, or null.</summary>
    public string? Refusal(double[] values) => _slices.Select(pricerOf(values).Refusal).LastOrDefault(refusal => refusal is not null);

    /// <summary>Model less market, weighted; NaN for a quote that the parameters cannot price.</summary>
    public double[] Residuals(double[] values, CancellationToken cancellation)
    {
        var pricer = pricerOf(values);
        var residuals = new double[Count];
        foreach (var slice in _slices)
        {
            var model = pricer.Refusal(slice) is null ? pricer.Value(slice, cancellation) : null;
            for (var index = 0; index < slice.Positions.Length; index++)
            {
                var position = slice.Positions[index];
                residuals[position] = weights[position] * ((model?[index].Price ?? double.NaN) - quotes.Quotes[position].Price);
            }
        }

        return residuals;
    }
}
