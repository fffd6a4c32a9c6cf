using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing;
using CalGrid.Numerics.Pricing.Exotics;
using CalGrid.Numerics.Pricing.Slices;

namespace CalGrid.Numerics.Models.LocalVolatility;

/// <summary>Prices the contracts of one maturity. The surface stays fixed as the spot moves, and vega is its parallel shift.</summary>
internal sealed record LocalVolatilityPricer(VolatilitySurface Surface, ForwardCurve Curve) : SlicePricer
{
    private const int NodesASide = 60;
    private const int TimeSteps = 24;
    private const int AmericanNodesASide = 150;

    // The spot is moved by this share of the deviation to maturity.
    private const double SpotBump = 0.02;

    public override double Volatility { get; } = Surface.At(Curve.Spot, 0);

    private double Shift { get; init; }

    protected override SlicePricer Scaled(double factor) => this with { Shift = (factor - 1) * Volatility };

    protected override SliceCost CostOfPass(Slice slice) => new(slice.WithGreeks ? 6e-4 : 3e-4, slice.IsAmerican ? 7e-4 : 1e-6);

    // The grid is always that of the unshifted surface, so that differences hold no change of grid.
    protected override OptionValue[] Pass(Slice slice, CancellationToken cancellation)
    {
        var surface = Surface.Shifted(Shift);
        var curve = Curve.WithRatesShifted(slice.Market.Rate - Curve.Rate(slice.Maturity));
        var values = European(slice, surface, curve);
        if (!slice.IsAmerican)
        {
            return Array.ConvertAll(values, value => WithTheta(value, curve));
        }

        var premiums = ExercisePremium.Of(slice.Contracts, surface, curve, Grid(slice.Maturity, AmericanNodesASide), cancellation);
        return
        [
            .. slice.Contracts.Select((contract, index) => premiums[index] is { } premium
                ? WithTheta(values[index] + (premium with { Price = Math.Max(premium.Price, 0) }), curve)
                : new OptionValue(Math.Max(contract.Payoff(curve.Spot), values[index].Price), Delta: contract.Sign)),
        ];
    }

    private OptionValue[] European(Slice slice, VolatilitySurface surface, ForwardCurve curve)
    {
        var (coarse, fine) = (Grid(slice.Maturity, NodesASide), Grid(slice.Maturity, 2 * NodesASide));
        double[] On(DiffusionGrid grid, int steps, double spot) =>
            new ForwardEquation(grid, DiffusionGrid.Steps([slice.Maturity], steps), curve with { Spot = spot }, slice.Contracts).Prices(
                surface);

        // Richardson's extrapolation removes the error of second order; far out, it may leave a price a hair under its bound.
        double[] At(double spot) =>
        [
            .. On(coarse, TimeSteps, spot).Zip(On(fine, 2 * TimeSteps, spot), slice.Contracts).Select(prices => Math.Max(
                ((4 * prices.Second) - prices.First) / 3,
                Black.WithoutVolatility(prices.Third, slice.Market with { Spot = spot }).Price)),
        ];

        var prices = At(curve.Spot);
        if (!slice.WithGreeks)
        {
            return Array.ConvertAll(prices, price => new OptionValue(price));
        }

        var factor = Math.Exp(SpotBump * Math.Min(CentralDeviation(slice.Maturity), 1));
        var (down, up) = (curve.Spot / factor, curve.Spot * factor);
        return
        [
            .. At(down).Zip(prices, At(up)).Select(at => OptionValue.Through((down, at.First), (curve.Spot, at.Second), (up, at.Third))),
        ];
    }

    private OptionValue WithTheta(OptionValue value, ForwardCurve curve) =>
        value with
        {
            Theta = ExoticBatch.Theta(value, curve, Volatility),
        };

    private double CentralDeviation(double maturity) =>
        Math.Sqrt(maturity * Enumerable.Range(0, 4).Average(part => Math.Pow(Surface.At(Curve.Spot, maturity * (part + 0.5) / 4), 2)));

    private DiffusionGrid Grid(double maturity, int nodesASide)
    {
        var central = CentralDeviation(maturity);
        return new DiffusionGrid(
            nodesASide,
            Math.Min(central, 1),
            DiffusionGrid.Reach(central, Surface.Values.Max() * Math.Sqrt(maturity)));
    }
}
