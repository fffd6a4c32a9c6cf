using System.Numerics.Tensors;
using CalGrid.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Models.Mortgages;

/// <summary>The option-adjusted spread, and the price and static spread at each node of the grid.</summary>
internal sealed record EirsSolution(double Oas, double[] Prices, double[] Spreads);

/// <summary>
/// Levin's method (eq. 3.3). At each inner node, OAS = s + sigma^2 / 2 (P'' - the P'' of fixed flows) / P, where P is the value of the
/// node's own flows at the static spread s; at both ends s = OAS. Newton's method solves all nodes at once, and its matrix is tridiagonal.
/// </summary>
internal static class Eirs
{
    private const int MostIterations = 60;
    private const double Accuracy = 1e-12;
    private const double LongestStep = 0.1;

    /// <summary>Solves for the flows that the scenarios hold.</summary>
    /// <param name="oas">The spread; where there is a price, the first guess of it.</param>
    /// <param name="price">The price at the shock 0, or null.</param>
    /// <exception cref="InputException">There is no solution.</exception>
    public static EirsSolution Solve(Scenarios scenarios, double oas, double? price = null)
    {
        var count = scenarios.Grid.Count;
        var (spreads, values, steps, byOas) = (new double[count], new StaticValue[count], new double[count], new double[count]);
        var system = new Tridiagonal(count);
        Array.Fill(spreads, oas);
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            scenarios.Value(spreads, values);
            Linearise(scenarios, oas, spreads, values, system, steps);
            system.Solve(steps);
            var oasStep = price is { } wanted ? StepToPrice(wanted, values, scenarios.Grid.Below, system, steps, byOas) : 0;
            var largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(steps));
            if (largest <= Accuracy && Array.TrueForAll(values, value => value.Price > 0))
            {
                return new EirsSolution(oas, Array.ConvertAll(values, value => value.Price), spreads);
            }

            var share = Math.Min(1, LongestStep / largest);
            oas += share * oasStep;
            TensorPrimitives.MultiplyAdd(steps, share, spreads, spreads);
        }

        throw new InputException(price is null
            ? "Levin's equations have no solution for this pool. Check its terms and its flows."
            : $"No spread gives a price of {100 * price:G6}% of the balance. Give all prices in one unit: 99.5, or else 0.995.");
    }

    /// <summary>The step of the OAS that brings the log of the price home. The spreads, linear in it, gain it in their steps.</summary>
    private static double StepToPrice(double price, StaticValue[] values, int centre, Tridiagonal system, double[] steps, double[] byOas)
    {
        Array.Fill(byOas, 1);
        system.Solve(byOas);
        var own = values[centre];
        var oasStep = ((Math.Log(own.Price / price) * own.Price / own.PriceSlope) - steps[centre]) / byOas[centre];
        TensorPrimitives.MultiplyAdd(byOas, oasStep, steps, steps);
        return oasStep;
    }

    private static void Linearise(
        Scenarios scenarios, double oas, double[] spreads, StaticValue[] values, Tridiagonal system, double[] shortfalls)
    {
        var (halfVariance, inverseSquare) = (Math.Pow(scenarios.Rates.Sigma, 2) / 2, Math.Pow(scenarios.Grid.Step, -2));
        for (var node = 0; node < values.Length; node++)
        {
            shortfalls[node] = oas - spreads[node];
            if (node == 0 || node == values.Length - 1)
            {
                system.SetRow(node, 0, 1, 0);
                continue;
            }

            var (below, own, above) = (values[node - 1], values[node], values[node + 1]);
            var weight = halfVariance / own.Price;
            var excess = ((below.Price + above.Price - (2 * own.Price)) * inverseSquare) - own.Curvature;
            shortfalls[node] -= weight * excess;
            system.SetRow(
                node,
                -weight * below.PriceSlope * inverseSquare,
                1 + (weight * ((own.PriceSlope * ((2 * inverseSquare) + (excess / own.Price))) + own.CurvatureSlope)),
                -weight * above.PriceSlope * inverseSquare);
        }
    }
}
