using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Quotes;

namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>What a price error is divided by.</summary>
internal enum SurfaceLoss
{
    /// <summary>The Black-Scholes vega, which makes it an error in volatility.</summary>
    Volatility,

    /// <summary>The half spread, scaled so that the median quote counts as it does under <see cref="Volatility"/>.</summary>
    Spread,

    /// <summary>The same for every quote: the median vega.</summary>
    Price,
}

/// <summary>
/// Coleman, Li and Verma's eq. 8: weighted price errors, plus <paramref name="smoothing"/> times the second differences of the
/// knots' values along both axes, minimised within bounds. Not thread-safe.
/// </summary>
internal sealed class SurfaceFit(QuoteSet quotes, SurfaceLoss loss, double smoothing)
{
    private const int NodesASide = 70;
    private const int TimeSteps = 36;
    private const int StepsToFirstExpiry = 14;

    // Far wings have almost no vega; this share of the spot is the least that an error is divided by. It is far above the floor
    // of MarketQuote.FlooredVega: a spline, unlike a model of a few parameters, is free to bend to the mesh's own error in a wing's price.
    private const double LeastVega = 0.02;

    // An iteration that gains less than this share moves the fitted volatilities by far less than any quote's precision.
    private const double Tolerance = 1e-4;

    public LeastSquaresResult Run(VolatilitySurface start, double lowest, double highest, CancellationToken cancellation)
    {
        // An American quote is fitted as the European option of the same implied volatility.
        List<MarketQuote> targets = [.. quotes.Quotes.Select(quote => quote.AsEuropean())];
        var equation = Equation(targets);
        var weights = Weights(targets);
        var bends = SecondDifferences(start).ToList();
        double[] Residuals(double[] values) =>
        [
            .. equation.Prices(start with { Values = values }).Select((price, row) => weights[row] * (price - targets[row].Price)),
            .. bends.Select(knots => smoothing * (values[knots.Before] - (2 * values[knots.Middle]) + values[knots.After])),
        ];
        double[] Column(double[] slopes, int knot)
        {
            var column = new double[slopes.Length + bends.Count];
            System.Numerics.Tensors.TensorPrimitives.Multiply<double>(slopes, weights, column);
            for (var row = 0; row < bends.Count; row++)
            {
                var (before, middle, after) = bends[row];
                column[slopes.Length + row] = knot == middle ? -2 * smoothing : knot == before || knot == after ? smoothing : 0;
            }

            return column;
        }

        return new LeastSquares(Residuals, Array.ConvertAll(start.Values, _ => lowest), Array.ConvertAll(start.Values, _ => highest))
        {
            Jacobian = values => [.. equation.Jacobian(start with { Values = values }).Select(Column)],
            Tolerance = Tolerance,
        }.Minimise(start.Values, cancellation);
    }

    private static IEnumerable<(int Before, int Middle, int After)> SecondDifferences(VolatilitySurface surface)
    {
        var levels = surface.Levels.Knots.Length;
        for (var knot = 0; knot < surface.Values.Length; knot++)
        {
            if (knot % levels > 0 && knot % levels < levels - 1)
            {
                yield return (knot - 1, knot, knot + 1);
            }

            if (knot >= levels && knot + levels < surface.Values.Length)
            {
                yield return (knot - levels, knot, knot + levels);
            }
        }
    }

    private static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    private ForwardEquation Equation(List<MarketQuote> targets)
    {
        List<double> maturities = [.. targets.Select(quote => quote.Contract.Maturity).Distinct().Order()];
        var typical = quotes.TypicalVolatility();
        var wings = 2 * targets.Max(quote => quote.Volatility ?? typical);
        var reach = DiffusionGrid.Reach(typical * Math.Sqrt(maturities[^1]), wings * Math.Sqrt(maturities[^1]));
        return new ForwardEquation(
            new DiffusionGrid(NodesASide, core: Math.Min(0.5 * typical * Math.Sqrt(maturities[0]), 1), reach),
            DiffusionGrid.Steps(maturities, TimeSteps, StepsToFirstExpiry),
            quotes.Curve,
            [.. targets.Select(quote => quote.Contract)]);
    }

    private double[] Weights(List<MarketQuote> targets)
    {
        double[] vegas =
        [
            .. targets.Select(quote =>
                Math.Max(Black.Value(quote.Contract, quote.Market, quote.Volatility ?? 0).Vega, LeastVega * quotes.Curve.Spot)),
        ];
        if (loss != SurfaceLoss.Spread)
        {
            var median = Median(vegas);
            return Array.ConvertAll(vegas, vega => 1 / (loss == SurfaceLoss.Volatility ? vega : median));
        }

        double[] spreads = [.. targets.Select(quote => quote.Ask - quote.Bid ?? 0)];
        var typical = spreads.Any(spread => spread > 0)
            ? Median(spreads.Where(spread => spread > 0))
            : throw new InputException("loss=spread needs quotes with a bid and an ask.");
        var scale = typical / Median(vegas);
        return Array.ConvertAll(spreads, spread => scale / (spread > 0 ? spread : typical));
    }
}
