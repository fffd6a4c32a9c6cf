using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>
/// Maps the levels seen in training onto -1 to 1. Beyond them a polynomial cannot be trusted, so it is held at their edge.
/// </summary>
internal readonly record struct LevelRange(double Centre, double InverseReach)
{
    public static LevelRange Of(IEnumerable<double> levels) =>
        levels.Max() - levels.Min() is > 1e-9 and var width ? new(levels.Min() + (width / 2), 2 / width) : new(0, 0);

    public double Scale(double level) => Math.Clamp((level - Centre) * InverseReach, -1, 1);
}

/// <summary>
/// When to exercise on one date (Longstaff and Schwartz). The value of waiting, over the annuity, is regressed on the paths in the money
/// against 1, s, s^2, s^3, s^4, l, l^2 and l s, for the levels s of the swap rate and l of Libor.
/// </summary>
internal sealed record ExerciseRule(double[] Coefficients, LevelRange Swap, LevelRange Libor)
{
    private const int Terms = 8;
    private const int FewestPaths = 5 * Terms;

    private const int SwapTerms = 5;
    private const double SwapRidge = 1e-10;

    // With one factor l all but follows s. Unless its terms are damped, the rule fails on the bumped paths that give the Greeks.
    private const double LiborRidge = 1e-4;

    /// <summary>The rule of a last chance: exercise whenever the swap is worth anything.</summary>
    public static ExerciseRule Last { get; } = new(new double[Terms], default, default);

    /// <summary>Learns a rule for each right, from the last one back; null where it is best never to exercise.</summary>
    public static ExerciseRule?[] Learn(RightOnPaths[] rights)
    {
        var (rules, values) = (new ExerciseRule?[rights.Length], new double[rights[0].Values.Length]);
        for (var index = rights.Length - 1; index >= 0; index--)
        {
            var right = rights[index];
            int[] inTheMoney = [.. Enumerable.Range(0, values.Length).Where(path => right.Values[path] > 0)];
            var rule = index == rights.Length - 1 ? Last : inTheMoney.Length < FewestPaths ? null : Regress(right, inTheMoney, values);
            var exercised = Array.FindAll(inTheMoney, path => rule?.Exercises(right, path) == true);

            // A rule that loses even on its own paths is noise.
            if (rule == Last || exercised.Sum(path => right.Values[path] - values[path]) > 0)
            {
                rules[index] = rule;
                Array.ForEach(exercised, path => values[path] = right.Values[path]);
            }
        }

        return rules;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Exercises(RightOnPaths right, int path)
    {
        if (!(right.Values[path] > 0))
        {
            return false;
        }

        var (s, l, c) = (Swap.Scale(right.SwapLevels[path]), Libor.Scale(right.LiborLevels[path]), Coefficients);
        var waiting = c[0] + (s * (c[1] + (s * (c[2] + (s * (c[3] + (s * c[4]))))))) + (l * (c[5] + (l * c[6]) + (s * c[7])));
        return right.Values[path] > waiting * right.Annuities[path];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ExerciseRule Regress(RightOnPaths right, int[] paths, double[] values)
    {
        var swap = LevelRange.Of(Array.ConvertAll(paths, path => right.SwapLevels[path]));
        var libor = LevelRange.Of(Array.ConvertAll(paths, path => right.LiborLevels[path]));
        var (products, moments, basis) = (new double[Terms * Terms], new double[Terms], new double[Terms]);
        foreach (var path in paths)
        {
            var (s, l) = (swap.Scale(right.SwapLevels[path]), libor.Scale(right.LiborLevels[path]));
            (basis[0], basis[1], basis[2], basis[3], basis[4]) = (1, s, s * s, s * s * s, s * s * s * s);
            (basis[5], basis[6], basis[7]) = (l, l * l, l * s);

            // Weighting by the annuity keeps paths of enormous rates, which are worth nothing today, from bending the fit.
            for (var row = 0; row < Terms; row++)
            {
                moments[row] += basis[row] * values[path];
                for (var column = 0; column <= row; column++)
                {
                    products[(row * Terms) + column] += basis[row] * basis[column] * right.Annuities[path];
                }
            }
        }

        double Ridge(int term) => (term < SwapTerms ? SwapRidge : LiborRidge) * products[0];
        var normal = Matrix<double>.Build.Dense(Terms, Terms, (row, column) =>
            products[(Math.Max(row, column) * Terms) + Math.Min(row, column)] + (row == column ? Ridge(row) : 0));
        return new ExerciseRule([.. normal.Solve(Vector<double>.Build.Dense(moments))], swap, libor);
    }
}
