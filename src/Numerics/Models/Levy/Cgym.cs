using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Models.Levy;

/// <summary>The difference of two processes of rises (eqs. 65 and 66). It is not the later CGMY model: here G is a power.</summary>
internal sealed class Cgym(CgymSide up, CgymSide down) : LevyLaw
{
    public override (double Mean, double Variance, double Third, double Fourth) Cumulants =>
        (
            up.Cumulant(1) - down.Cumulant(1),
            up.Cumulant(2) + down.Cumulant(2),
            up.Cumulant(3) - down.Cumulant(3),
            up.Cumulant(4) + down.Cumulant(4));

    public override string? WhyNoMean => up.Decay > 1 ? null : $"mUp must exceed 1, but is {up.Decay:G6}";

    public override Complex Exponent(Complex u) => up.Exponent(u) + down.Exponent(-u);
}

/// <summary>
/// Jumps with the Lévy density c exp(-M x) / (x^(1 + Y) (1 + x)^G). The last factor is the mean of exp(-y x) over a gamma variable
/// y of shape G, so the side is a mixture of tempered stable ones, and quadrature replaces the paper's confluent function.
/// </summary>
internal sealed class CgymSide(double c, double m, double y, double g)
{
    private const int LaguerreNodes = 24;

    private readonly (double Shift, double Weight)[] _mixture = g == 0 ? [(0, 1)] : GammaRule(g);
    private readonly double _scale = c * SpecialFunctions.Gamma(1 - y);

    public double Decay => m;

    public double Cumulant(int order) =>
        c * SpecialFunctions.Gamma(order - y) * _mixture.Sum(part => part.Weight * Math.Pow(m + part.Shift, y - order));

    // c Gamma(-Y) ((M - iu)^Y - M^Y), written so that it holds at Y = 0 too.
    public Complex Exponent(Complex u)
    {
        var sum = Complex.Zero;
        foreach (var (shift, weight) in _mixture)
        {
            var log = Complex.Log(1 - (Complex.ImaginaryOne * u / (m + shift)));
            var half = y * log / 2;
            sum +=
                weight
                * Math.Pow(m + shift, y)
                * (half.Magnitude < 1e-8 ? log * (1 + half) : 2 * SmallSinh(half) * Complex.Exp(half) / y);
        }

        return -_scale * sum;
    }

    private static Complex SmallSinh(Complex value) =>
        new(Math.Sinh(value.Real) * Math.Cos(value.Imaginary), Math.Cosh(value.Real) * Math.Sin(value.Imaginary));

    // Generalised Gauss-Laguerre by Golub and Welsch: the eigenvalues of the polynomials' recurrence.
    private static (double, double)[] GammaRule(double shape)
    {
        var recurrence = Matrix<double>.Build.Dense(LaguerreNodes, LaguerreNodes, (row, column) =>
            row == column ? (2 * row) + shape
            : Math.Abs(row - column) == 1 ? Math.Sqrt(Math.Max(row, column) * (Math.Min(row, column) + shape))
            : 0);
        var spectrum = recurrence.Evd(Symmetricity.Symmetric);
        return [.. spectrum.EigenValues.Select((node, index) => (node.Real, Math.Pow(spectrum.EigenVectors[0, index], 2)))];
    }
}
