using System.Numerics.Tensors;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Sampling;
using CalGrid.Numerics.Simulation.Exotics;
using MathNet.Numerics.Statistics;

namespace CalGrid.Numerics.Models.WeightedPaths;

/// <summary>The paths that are reweighted: those of the paper's stochastic volatility, or of a stored fit to history.</summary>
/// <param name="Stored">The fit, without its diagnostics; null for stochastic volatility.</param>
/// <param name="Drift">The log growth a step that is taken out of a stored fit's paths, so that they start near a martingale.</param>
internal sealed record PathPrior(StochasticVolatility? Own, Fit? Stored, double Drift)
{
    private const int PilotPaths = 16 * PathWalker.Paths;

    // A fat-tailed prior has paths whose price would overflow. No weight is left on them anyway.
    private const double LargestLogMove = 30;

    // As a share of an option's life. The price errs by about half as much.
    private const double LargestRounding = 0.04;

    /// <exception cref="InputException">The fit simulates no returns.</exception>
    public static PathPrior Of(Fit fit) => Catalog.Of(fit) is IPathModel
        ? new(null, fit with { Diagnostics = null, Warnings = [] }, 0)
        : throw new InputException(
            $"This {fit.Model} fit cannot be a prior, which must be a fit to a history that simulates returns at regular steps: "
            + $"{string.Join(", ", Catalog.All.Where(model => model is IPathModel and ReturnModel).Select(model => model.Id))}.");

    public PathClock Clock()
    {
        var steps = Stored is null ? Maturity.DaysPerYear : ReturnScale.Of(new SettingValues(Stored.Settings)).StepsPerYear;
        return new PathClock(steps, steps, IsContinuous: Stored is null);
    }

    public PathProcess CreateProcess() =>
        Stored is null ? Own!.CreateProcess() : ((IPathModel)Catalog.Of(Stored)).CreatePaths(ModelInput.Of(Stored));

    /// <summary>This prior without the mean growth, over a horizon, of its first paths.</summary>
    public PathPrior WithoutDrift(double horizon, long seed)
    {
        if (Stored is null)
        {
            return this;
        }

        var (tile, logs) = (new Tile(this, CreateProcess(), [horizon]), new List<double>());
        foreach (var _ in tile.Tiles(seed, new Block(0, PilotPaths), CancellationToken.None))
        {
            logs.AddRange(tile.Shares[0].Select(share => Math.Log(share)));
        }

        return this with { Drift = (logs.Mean() + (logs.Variance() / 2)) / StepsTo(horizon) };
    }

    /// <summary>Whether two times lie inside one step.</summary>
    public bool ShareStep(double earlier, double later) => Stored is null && Math.Floor(StepsTo(earlier)) == Math.Floor(StepsTo(later));

    /// <summary>A warning if whole steps make the life of an option much longer or shorter than it is; else null.</summary>
    public string? RemarkOnSteps(double start, double maturity)
    {
        var (read, exact) = (StepsTo(maturity) - (start > 0 ? StepsTo(start) : 0), (maturity - start) * Clock().TimePerYear);
        return Math.Abs(read - exact) > LargestRounding * exact
            ? $"The prior moves in whole steps, so this option of {exact:G3} steps is priced as one of {read:F0}."
            : null;
    }

    // A fit to history moves in whole steps, so it is read at the nearest.
    private double StepsTo(double years) =>
        Stored is null ? years * Maturity.DaysPerYear : Math.Max(Math.Round(years * Clock().TimePerYear), 1);

    /// <summary>A tile of paths at rising times, as prices over the forward. It is refilled by each walk. Not thread-safe.</summary>
    internal sealed class Tile(PathPrior prior, PathProcess process, IReadOnlyList<double> times) : TileWalker(PathWalker.Paths)
    {
        private readonly PathWalker _walker = process.CreateWalker();
        private readonly double[] _steps = [.. times.Select(prior.StepsTo)];

        public double[][] Shares { get; } = [.. times.Select(_ => new double[PathWalker.Paths])];

        /// <summary>Empty rows for a prior that is not continuous.</summary>
        public double[][] Volatilities { get; } = [.. times.Select(_ => new double[prior.Stored is null ? PathWalker.Paths : 0])];

        /// <summary>Also walks the tile to its end.</summary>
        public override void Restart(long seed, long firstPath)
        {
            _walker.Restart(seed, firstPath);
            foreach (var (steps, row, volatilities) in _steps.Zip(Shares, Volatilities))
            {
                _walker.Observe(steps, row);
                if (volatilities.Length > 0)
                {
                    _walker.ReadVolatilities(volatilities);
                }

                TensorPrimitives.Multiply(row, process.Unit, row);
                TensorPrimitives.Subtract(row, prior.Drift * steps, row);
                TensorPrimitives.Clamp(row, -LargestLogMove, LargestLogMove, row);
                TensorPrimitives.Exp<double>(row, row);
            }
        }
    }
}
