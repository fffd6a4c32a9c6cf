using CalGrid.Numerics.Market;
using CalGrid.Numerics.Pricing.Equations;

namespace CalGrid.Numerics.Pricing.Exotics;

/// <summary>Where the nodes of one backward solve lie, in logs of a level at which they crowd.</summary>
/// <param name="Core">The width of the crowd.</param>
/// <param name="Refinement">How many times finer than usual the steps are, in price and in time.</param>
internal sealed record BackwardLayout(double Level, double Lowest, double Highest, double Core, int Refinement)
{
    /// <summary>The cost grows with its square.</summary>
    public const int MostRefinement = 32;

    private const int Cells = 240;

    /// <summary>The nodes crowd at the barrier if it is within reach, and else at the spot.</summary>
    /// <param name="barrier">Null for a contract without one, whose nodes move with the forward.</param>
    public static BackwardLayout For(Diffusion diffusion, Exotic? barrier, double maturity, ForwardCurve market)
    {
        var carry = barrier is null ? 0 : Math.Log(market.Forward(maturity) / market.Spot);
        var (fall, rise) = (diffusion.Reach(market, maturity, -1), diffusion.Reach(market, maturity, 1));
        var (lowest, highest) = (Math.Min(carry, 0) - fall, Math.Max(carry, 0) + rise);
        var log = barrier is null ? double.NaN : Math.Log(barrier.Barrier / market.Spot);
        lowest = fall == Diffusion.FurthestLogMove && log <= lowest ? log - 1 : lowest;
        var (centre, level) = log > lowest && log < highest ? (log, barrier!.Barrier) : (0, market.Spot);
        if (log == centre && barrier!.Dates is null)
        {
            (lowest, highest) = barrier.IsDown ? (log, highest) : (lowest, log);
        }

        var deviation = diffusion.At(market.Spot, maturity / 2, market) * Math.Sqrt(maturity);
        var core = Math.Max(Math.Min(deviation, 1), Math.Abs(centre)) * (barrier?.Dates is null ? 1 : 0.4);

        // Central differences need drift times cell below variance, from the spot to the forward.
        var spacing = (Math.Asinh((highest - centre) / core) - Math.Asinh((lowest - centre) / core)) / Cells;
        var cell = spacing * double.Hypot(core, Math.Max(Math.Abs(centre), Math.Abs(carry - centre)));
        var refinement = Math.Clamp(Math.Ceiling(1.5 * Math.Abs(carry) * cell / (deviation * deviation)), 1, MostRefinement + 1);
        return new(level, lowest - centre, highest - centre, core, (int)refinement);
    }

    public SpaceGrid Grid(int fineness) =>
        new(Array.ConvertAll(SpaceGrid.Stretched(Lowest, Highest, Core, Cells, Refinement * fineness), log => Level * Math.Exp(log)));
}
