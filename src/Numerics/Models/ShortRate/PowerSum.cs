using System.Collections.Immutable;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>The power x^(Whole + Rhos * rho), for the diffusion's exponent rho.</summary>
internal readonly record struct Power(int Whole, int Rhos)
{
    public double Exponent(double rho) => Whole + (Rhos * rho);

    public static Power operator *(Power left, Power right) => new(left.Whole + right.Whole, left.Rhos + right.Rhos);
}

/// <summary>A sum of terms c x^p. Every function in the expansion has this form, and keeps it under a derivative. Immutable.</summary>
internal sealed class PowerSum
{
    public PowerSum(params IEnumerable<(Power Power, double Coefficient)> terms) => Terms =
    [
        .. terms.AggregateBy(term => term.Power, 0.0, (sum, term) => sum + term.Coefficient)
            .Where(term => term.Value != 0)
            .Select(term => (term.Key, term.Value)),
    ];

    public ImmutableArray<(Power Power, double Coefficient)> Terms { get; }

    /// <summary>A sum of whole powers, the first of which is <paramref name="lowest"/>.</summary>
    public static PowerSum Of(int lowest, params double[] coefficients) =>
        new(coefficients.Select((coefficient, index) => (new Power(lowest + index, 0), coefficient)));

    public static PowerSum operator +(PowerSum left, PowerSum right) => new(left.Terms.Concat(right.Terms));

    public static PowerSum operator *(PowerSum left, PowerSum right) => new(
        from first in left.Terms
        from second in right.Terms
        select (first.Power * second.Power, first.Coefficient * second.Coefficient));

    /// <summary>This, times factor * x^power.</summary>
    public PowerSum Times(double factor, Power power = default) =>
        new(Terms.Select(term => (term.Power * power, term.Coefficient * factor)));

    /// <summary>sigma x^rho d/dx, which is the derivative in the coordinate y of unit diffusion.</summary>
    public PowerSum Derivative(double sigma, double rho) =>
        new(Terms.Select(term => (term.Power * new Power(-1, 1), term.Coefficient * sigma * term.Power.Exponent(rho))));

    public double At(double x, double rho)
    {
        var sum = 0.0;
        foreach (var (power, coefficient) in Terms)
        {
            sum += coefficient * power.Exponent(rho) switch { 0 => 1, 1 => x, var exponent => Math.Pow(x, exponent) };
        }

        return sum;
    }
}
