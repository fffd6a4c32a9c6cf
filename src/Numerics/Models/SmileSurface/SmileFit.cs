using CalGrid.Numerics.Market;
using CalGrid.Numerics.Optimization;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Quotes;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>
/// Fits either form to the implied volatilities of one expiry. The coordinates are each component's size, then the log weights
/// of all but the first, and then the log ratios of all but the first, in deviations, or else ln(-L).
/// </summary>
/// <param name="floor">L, if it is pinned.</param>
internal sealed class SmileFit(MarketQuote[] smile, SmileForm form, int components, double? floor)
{
    // A component much narrower than the smile would put a spike in the density and a hole in the local volatility.
    private const double NarrowestShare = 0.45;
    private const double LargestDeviation = 2.5;

    // A slight pull to zero, in volatility, holds the coordinates of a component that the smile has no use for.
    private const double Anchor = 2e-5;

    private readonly double _expiry = smile[0].Contract.Maturity;
    private readonly double _level = smile.MinBy(quote => Math.Abs(quote.Contract.Strike - quote.Forward))!.Volatility!.Value;

    // Far in the wings a volatility is poorly measured, and counts for less.
    private readonly double[] _weights =
        Array.ConvertAll(smile, quote => Black.Value(quote.Contract, quote.Market, quote.Volatility!.Value).Vega / quote.FlooredVega);

    private bool IsSinh => form == SmileForm.Sinh;

    public static int Unknowns(SmileForm form, int components) => form == SmileForm.Sinh ? 2 * components : (3 * components) - 2;

    public LeastSquaresResult Search(long seed, int start, CancellationToken cancellation)
    {
        var random = new RandomStream(seed, start);
        var widest = Math.Max(LargestDeviation / Math.Sqrt(_expiry), 1.5 * _level);
        var sizes = (
            Lower: Coordinate(IsSinh ? SmileParameters.LeastTheta : NarrowestShare * _level),
            Upper: Coordinate(Math.Min(widest, 20)));
        var depth = floor is { } pinned ? (Math.Log(-pinned), Math.Log(-pinned)) : (Math.Log(0.01), Math.Log(1000));
        (double Lower, double Upper, double Start)[] axes =
        [
            .. Enumerable
                .Range(0, components)
                .Select(part => (sizes.Lower, sizes.Upper, Coordinate(_level * Math.Exp((0.4 * part) - (0.6 * random.NextDouble()))))),
            .. Enumerable.Range(1, components - 1).Select(part => (-12.0, 12.0, -part * random.NextDouble())),
            .. IsSinh
                ? [(depth.Item1, depth.Item2, random.NextUniform(0, 1.5) - Math.Log(_level))]
                : Enumerable.Range(1, components - 1).Select(part => (-8.0, 8.0, part * random.NextUniform(-1.2, 0.4))),
        ];
        var problem = new LeastSquares(
            point =>
            [
                .. VolatilityErrors(point).Zip(_weights, (error, weight) => error * weight),
                .. point[components..].Select(own => Anchor * own),
            ],
            [.. axes.Select(axis => axis.Lower)],
            [.. axes.Select(axis => axis.Upper)])
        {
            Tolerance = 1e-6,
        };
        return problem.Minimise([.. axes.Select(axis => axis.Start)], cancellation);
    }

    /// <summary>Model less market. A price without time value counts as a volatility of 0.</summary>
    public IEnumerable<double> VolatilityErrors(double[] point)
    {
        var (law, curve) = IsSinh
            ? (null, new SinhMixture(FloorOf(point), Sizes(point), Weights(point)).At(_expiry))
            : (LawOf(point), (PriceCurve?)null);
        foreach (var quote in smile)
        {
            var strike = quote.Contract.Strike / quote.Forward;
            var contract = new Contract(strike, _expiry, strike < 1 ? OptionType.Put : OptionType.Call);
            var price = law?.MeanPayoff(contract.Sign, strike) ?? curve!.MeanPayoff(contract.Sign, strike, 0, 0);
            yield return (ImpliedVolatility.Of(contract, new FlatMarket(1, 0, 0), price) ?? 0) - quote.Volatility!.Value;
        }
    }

    /// <summary>The parameters at a point, with the components from the smallest size to the largest.</summary>
    public IEnumerable<(string Name, double Value)> Named(double[] point)
    {
        var (sizes, weights, ratios) = (Sizes(point), Weights(point), IsSinh ? [] : LawOf(point).Ratios);
        yield return (SmileParameters.Expiry.Name, _expiry);
        if (IsSinh)
        {
            yield return (SmileParameters.Floor.Name, FloorOf(point));
        }

        foreach (var (rank, part) in Enumerable.Range(0, components).OrderBy(part => sizes[part]).Index())
        {
            yield return ($"weight{rank + 1}", weights[part]);
            yield return ($"{(IsSinh ? "theta" : "sigma")}{rank + 1}", sizes[part]);
            if (!IsSinh)
            {
                yield return ($"ratio{rank + 1}", ratios[part]);
            }
        }
    }

    private double FloorOf(double[] point) => floor ?? -Math.Exp(point[^1]);

    // Fits often reach a theta of 0, where prices are smooth in its square and flat in its logarithm.
    private double Coordinate(double size) => IsSinh ? Math.Pow(size / _level, 2) : Math.Log(size);

    private double[] Sizes(double[] point) =>
        Array.ConvertAll(point[..components], own =>
            IsSinh ? Math.Max(_level * Math.Sqrt(own), SmileParameters.LeastTheta) : Math.Exp(own));

    private double[] Weights(double[] point) =>
        SmileParameters.Scaled([1, .. point[components..((2 * components) - 1)].Select(Math.Exp)], null);

    private LognormalMixture LawOf(double[] point)
    {
        double[] ratios = [1, .. point[((2 * components) - 1)..].Select(shift => Math.Exp(shift * _level * Math.Sqrt(_expiry)))];
        return new LognormalMixture(_expiry, Weights(point), SmileParameters.Scaled(ratios, Weights(point)), Sizes(point));
    }
}
