namespace CalGrid.Numerics.Pricing.Calibration;

/// <summary>The range in which one parameter is sought. A positive range is searched in logarithms.</summary>
internal sealed record SearchAxis(double Lower, double Upper)
{
    /// <summary>What to tell the user if the estimate lands on <see cref="Upper"/>.</summary>
    public string? UpperAdvice { get; init; }

    /// <summary>Whether a range around zero is searched in asinh, which is a logarithm far from zero.</summary>
    public bool IsStretched { get; init; }

    public double ToCoordinate(double value) => Lower > 0 ? Math.Log(value) : IsStretched ? Math.Asinh(value) : value;

    /// <summary>Gives the bounds back exactly.</summary>
    public double ToValue(double coordinate) =>
        coordinate <= ToCoordinate(Lower) ? Lower
        : coordinate >= ToCoordinate(Upper) ? Upper
        : Lower > 0 ? Math.Exp(coordinate) : IsStretched ? Math.Sinh(coordinate) : coordinate;

    /// <summary>The change in the parameter for a unit of its coordinate.</summary>
    public double Scale(double value) => Lower > 0 ? value : IsStretched ? double.Hypot(1, value) : 1;
}

/// <summary>Where a model's parameters are sought. Every array follows the order in which the model declares them.</summary>
/// <param name="StartAt">Turns uniform numbers, one for each axis, into a start. The first is spread evenly over the starts.</param>
internal sealed record QuoteSearchSpace(IReadOnlyList<SearchAxis> Axes, Func<double[], double[]> StartAt)
{
    /// <summary>Further starts around the best point found, for a model whose local minima lie close together.</summary>
    public Func<double[], IEnumerable<double[]>> Around { get; init; } = _ => [];
}
