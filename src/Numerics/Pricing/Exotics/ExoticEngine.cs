using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>A contract's price as a function of today's spot, near that of the market that it was solved in.</summary>
internal delegate double PriceOfSpot(double spot);

/// <summary>Prices exotic contracts on a diffusion without simulation. <see cref="ExoticBatch"/> adds the Greeks and the shards.</summary>
internal abstract record ExoticEngine
{
    /// <summary>The volatility at the spot, today.</summary>
    public abstract double Volatility(ForwardCurve market);

    public abstract ExoticEngine Scaled(double factor);

    /// <summary>Why the contract cannot be priced, or null.</summary>
    public virtual string? Refusal(Contract contract, ForwardCurve market) => null;

    /// <param name="alike">Contracts that differ only in strike, type and what the past has left.</param>
    public abstract PriceOfSpot[] Solve(Contract[] alike, ForwardCurve market, CancellationToken cancellation);

    /// <summary>Richardson's extrapolation of a scheme of second order, from a fineness of 1 and of 2.</summary>
    public static PriceOfSpot[] Extrapolate(Func<int, PriceOfSpot[]> solve) =>
        [.. solve(1).Zip(solve(2), PriceOfSpot (coarse, fine) => spot => ((4 * fine(spot)) - coarse(spot)) / 3)];
}
