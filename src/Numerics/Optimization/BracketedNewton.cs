namespace CalGrid.Numerics.Optimization;

/// <summary>What a function says at one point.</summary>
/// <param name="Length">Newton's step, which may be NaN where the function underflows.</param>
/// <param name="Tolerance">A step or a bracket no longer than this ends the search.</param>
internal readonly record struct NewtonStep(double Length, bool IsRootAbove, double Tolerance);

/// <summary>A monotone function whose root is sought.</summary>
internal interface INewtonFunction
{
    NewtonStep StepFrom(double point);
}

/// <summary>Newton's method, which falls back on bisection. It allocates nothing, and unlike MathNet's it takes an open bracket.</summary>
internal static class BracketedNewton
{
    private const int MostIterations = 200;

    // After so many steps, one that is not half of the last is taken for a cycle.
    private const int TrustedSteps = 8;

    /// <summary>The root between two bounds, either of which may be infinite. The last step squares the error, unchecked.</summary>
    public static double Solve<TFunction>(TFunction function, double start, double lower, double upper)
        where TFunction : struct, INewtonFunction, allows ref struct
    {
        var (point, lastMove) = (start, 0.0);
        for (var iteration = 0; iteration < MostIterations && lower < upper; iteration++)
        {
            var (step, isRootAbove, tolerance) = function.StepFrom(point);
            (lower, upper) = isRootAbove ? (point, upper) : (lower, point);
            var next = point + step;
            if (Math.Abs(step) <= tolerance || upper - lower <= tolerance || next == point)
            {
                return double.IsFinite(step) ? Math.Clamp(next, lower, upper) : point;
            }

            var isClosed = double.IsFinite(upper - lower);
            var isSlow = iteration >= TrustedSteps && isClosed && 2 * Math.Abs(step) > lastMove;
            if (isSlow || !(next > lower && next < upper))
            {
                next = isClosed ? (lower + upper) / 2 : point + double.CopySign(point == 0 ? 1 : point, isRootAbove ? 1 : -1);
            }

            (point, lastMove) = (next, Math.Abs(next - point));
        }

        return point;
    }
}
