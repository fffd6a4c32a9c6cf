using System.Collections.Concurrent;
using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.Garch;

/// <summary>Paths of the family, in steps. Under every measure the recursion takes the return less its historical mean.</summary>
/// <param name="measure">Null for the historical measure.</param>
internal sealed class GarchProcess(GarchDynamics dynamics, MeasureKind? measure, double firstVariance, VarianceRange range, double unit)
    : PathProcess
{
    private readonly ConcurrentDictionary<double, TiltTable> _tables = [];

    public override double Unit => unit;

    public GarchDynamics Dynamics => dynamics;

    public StepMeasure Measure { get; } = new(measure, dynamics.Mean, dynamics.Shocks);

    public double FirstVariance => firstVariance;

    public VarianceRange Range => range;

    public override PathWalker CreateWalker<TLanes>() => new GarchWalker<TLanes>(this);

    /// <summary>The tilts over a fraction of a step, built when first needed.</summary>
    public TiltTable Tilts(double fraction) => _tables.TryGetValue(fraction, out var table) ? table : _tables[fraction] =
        new TiltTable(Measure.Over(fraction), fraction * firstVariance, new(fraction * range.Floor, fraction * range.Cap));

    /// <summary>One path's log return over whole steps: the scalar twin of <see cref="GarchWalker{TLanes}"/>.</summary>
    public double Walk(long seed, long path, int steps)
    {
        var random = new PathRandom(seed, path);
        var (variance, total) = (firstVariance, 0.0);
        var table = measure == MeasureKind.Entropy ? Tilts(1) : null;
        for (var step = 0; step < steps; step++)
        {
            var tilt = table is null ? Measure.Tilt(variance) : table.ScaledTilt(Math.Log(variance)) / Math.Sqrt(variance);
            var y = Measure.Draw(random, variance, tilt);
            total += y;
            variance = range.Clamp(dynamics.Recursion.NextVariance(variance, y - dynamics.Mean.At(variance)));
        }

        return total;
    }
}
