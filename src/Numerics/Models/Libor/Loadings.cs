namespace CalGrid.Numerics.Models.Libor;

/// <summary>The lognormal loadings of a forward rate on two factors, s years before it fixes: c1, and c2 - sqrt(c3 s).</summary>
internal readonly record struct Loadings(double C1, double C2 = 0, double C3 = 0)
{
    public bool HasSecondFactor => C2 != 0 || C3 != 0;

    public Loadings Times(double factor) => new(C1 * factor, C2 * factor, C3 * factor * factor);

    public double Second(double yearsLeft) => C2 - Math.Sqrt(C3 * yearsLeft);

    public double Volatility(double yearsLeft) => double.Hypot(C1, Second(yearsLeft));

    /// <summary>The second loading over a step, as a root mean square with its sign, so that a caplet's variance is exact.</summary>
    public double SecondOver(double leftAtStart, double leftAtEnd) => Math.CopySign(
        Math.Sqrt(Math.Max(SecondVariance(leftAtStart) - SecondVariance(leftAtEnd), 0) / (leftAtStart - leftAtEnd)),
        Second((leftAtStart + leftAtEnd) / 2));

    /// <summary>The variance from the second factor over the last years before the fixing.</summary>
    private double SecondVariance(double years) => years * ((C2 * C2) - (4.0 / 3 * C2 * Math.Sqrt(C3 * years)) + (C3 * years / 2));
}
