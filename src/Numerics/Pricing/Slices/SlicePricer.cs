using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Pricing.Slices;

/// <summary>The seconds of one pass over a slice, and the number of terms that a price is the sum of.</summary>
internal readonly record struct SliceCost(double Shared, double PerContract, int Terms = 1);

/// <summary>
/// A model with its parameters fixed, which prices without simulation. It is asked only about a positive maturity and volatility;
/// the limits, vega and rho are added here, and sharding by <see cref="SliceBatch"/>.
/// </summary>
internal abstract record SlicePricer
{
    private const double VolatilityBump = 1e-3;
    private const double RateBump = 1e-4;

    // Prices then lie within 1e-9 of the spot from their limit, and the levels of a tree can no longer be told apart.
    private const double LeastDeviation = 1e-9;

    /// <summary>The yearly volatility at the spot, to which vega refers.</summary>
    public abstract double Volatility { get; }

    /// <summary>
    /// Half the width, in deviations to maturity, of the spread that stands for a digital. This one misses by about 1e-7.
    /// </summary>
    public virtual double DigitalHalfWidth => 1e-3;

    /// <summary>Why the slice cannot be priced and what to change, or null.</summary>
    public string? Refusal(Slice slice) => IsRiskless(slice) ? null : Check(slice);

    /// <summary>What the user should know about the prices of the slice, or null.</summary>
    public virtual string? Warning(Slice slice) => null;

    /// <summary>What the model adds to the price of each contract of a slice, or null.</summary>
    public virtual Func<Contract, PriceDetails>? Details(Slice slice) => null;

    /// <summary>The cost of <see cref="Value"/> on a slice that is not refused.</summary>
    public SliceCost Cost(Slice slice)
    {
        var pass = IsRiskless(slice) ? new SliceCost(0, 2e-7) : CostOfPass(slice);
        var passes = slice.WithGreeks && !GivesVegaAndRho(slice) ? 7 : 1;
        return new SliceCost(passes * pass.Shared, passes * pass.PerContract, pass.Terms);
    }

    /// <summary>Values a slice that is not refused.</summary>
    public OptionValue[] Value(Slice slice, CancellationToken cancellation)
    {
        if (IsRiskless(slice))
        {
            return WithoutVolatility(slice);
        }

        var values = Pass(slice, cancellation);
        return slice.WithGreeks && !GivesVegaAndRho(slice)
            ? WithVegaAndRho(values, slice with { WithGreeks = false }, cancellation)
            : values;
    }

    protected static OptionValue[] WithoutVolatility(Slice slice) =>
        Array.ConvertAll(slice.Contracts, contract => Black.WithoutVolatility(contract, slice.Market));

    protected bool IsRiskless(Slice slice) => Volatility * Math.Sqrt(slice.Maturity) < LeastDeviation;

    /// <summary>The same model with every return multiplied by <paramref name="factor"/>.</summary>
    protected abstract SlicePricer Scaled(double factor);

    protected virtual string? Check(Slice slice) => null;

    protected abstract SliceCost CostOfPass(Slice slice);

    /// <summary>The prices, with delta, gamma and theta if the slice asks for them.</summary>
    protected abstract OptionValue[] Pass(Slice slice, CancellationToken cancellation);

    /// <summary>True if <see cref="Pass"/> gives these too; otherwise they come from central differences.</summary>
    protected virtual bool GivesVegaAndRho(Slice slice) => false;

    private OptionValue[] WithVegaAndRho(OptionValue[] values, Slice slice, CancellationToken cancellation)
    {
        Slice WithRate(double change) => slice with { Market = slice.Market with { Rate = slice.Market.Rate + change } };
        var (calmer, wilder) = (Scaled(1 - VolatilityBump).Pass(slice, cancellation), Scaled(1 + VolatilityBump).Pass(slice, cancellation));
        var (cheaper, dearer) = (Pass(WithRate(-RateBump), cancellation), Pass(WithRate(RateBump), cancellation));
        return
        [
            .. values.Select((value, index) => value with
            {
                Vega = (wilder[index].Price - calmer[index].Price) / (2 * VolatilityBump * Volatility),
                Rho = (dearer[index].Price - cheaper[index].Price) / (2 * RateBump),
            }),
        ];
    }
}
