namespace CalGrid.Numerics.Optimization;

/// <summary>A box, cut by smooth constraints. Its coordinates should be scaled so that a change of 1 is a large one.</summary>
/// <param name="Slacks">Functions that are not negative inside the region.</param>
internal sealed record FeasibleRegion(double[] Lower, double[] Upper, IReadOnlyList<Func<double[], double>> Slacks)
{
    /// <summary>A point this near a bound or a constraint lies on it.</summary>
    public const double Contact = 1e-9;

    private const double Rounding = 1e-12;
    private const double DifferenceStep = 1e-6;
    private const int MostRepairs = 40;

    public bool IsOnBound(double[] point, int axis) => point[axis] <= Lower[axis] || point[axis] >= Upper[axis];

    /// <summary>The gradient of a slack, by differences that stay in the box.</summary>
    public double[] Normal(Func<double[], double> slack, double[] point)
    {
        var normal = new double[point.Length];
        var moved = (double[])point.Clone();
        for (var axis = 0; axis < point.Length; axis++)
        {
            var above = Math.Min(point[axis] + DifferenceStep, Upper[axis]);
            var below = Math.Max(point[axis] - DifferenceStep, Lower[axis]);
            moved[axis] = above;
            var rise = slack(moved);
            moved[axis] = below;
            normal[axis] = (rise - slack(moved)) / (above - below);
            moved[axis] = point[axis];
        }

        return normal;
    }

    /// <summary>A point of the region near the one given, found by Newton steps onto each broken constraint; null if that fails.</summary>
    public double[]? Repair(double[] point)
    {
        var repaired = Clip(point);
        (Func<double[], double>? Slack, double Value) last = default;
        for (var repair = 0; repair < MostRepairs; repair++)
        {
            if (Slacks.FirstOrDefault(candidate => !(candidate(repaired) >= -Rounding)) is not { } broken)
            {
                return repaired;
            }

            var slack = broken(repaired);
            if (broken == last.Slack && !(slack > last.Value))
            {
                return null;
            }

            last = (broken, slack);
            var direction = Normal(broken, repaired).Select((slope, axis) => IsBlocked(repaired, axis, slope) ? 0 : slope).ToArray();
            var length = -slack / direction.Sum(slope => slope * slope);
            if (!double.IsFinite(length))
            {
                return null;
            }

            repaired = Clip([.. repaired.Zip(direction, (value, slope) => value + (length * slope))]);
        }

        return null;
    }

    private bool IsBlocked(double[] point, int axis, double slope) => slope < 0 ? point[axis] <= Lower[axis] : point[axis] >= Upper[axis];

    // A step that aims at a bound misses it by rounding, so a near miss is put on it.
    private double[] Clip(double[] point) =>
    [
        .. point.Select(
            (value, axis) => value < Lower[axis] + Rounding ? Lower[axis] : value > Upper[axis] - Rounding ? Upper[axis] : value),
    ];
}
