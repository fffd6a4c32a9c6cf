using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Pricing;

/// <summary>
/// A price with its Greeks, in the units of <see cref="Valuation"/>. Values add and scale like the positions that they are.
/// </summary>
internal readonly record struct OptionValue(
    double Price, double Delta = 0, double Gamma = 0, double Theta = 0, double Vega = 0, double Rho = 0)
{
    public static OptionValue operator +(OptionValue left, OptionValue right) => new(
        left.Price + right.Price,
        left.Delta + right.Delta,
        left.Gamma + right.Gamma,
        left.Theta + right.Theta,
        left.Vega + right.Vega,
        left.Rho + right.Rho);

    public static OptionValue operator *(double weight, OptionValue value) => new(
        weight * value.Price,
        weight * value.Delta,
        weight * value.Gamma,
        weight * value.Theta,
        weight * value.Vega,
        weight * value.Rho);

    public static OptionValue operator -(OptionValue left, OptionValue right) => left + (-1 * right);

    /// <summary>The price at the middle one of three rising spots, with the delta and gamma of the parabola through all three.</summary>
    public static OptionValue Through((double Spot, double Price) below, (double Spot, double Price) at, (double Spot, double Price) above)
    {
        var lowerSlope = (at.Price - below.Price) / (at.Spot - below.Spot);
        var upperSlope = (above.Price - at.Price) / (above.Spot - at.Spot);
        var gamma = 2 * (upperSlope - lowerSlope) / (above.Spot - below.Spot);
        return new OptionValue(at.Price, lowerSlope + (0.5 * gamma * (at.Spot - below.Spot)), gamma);
    }

    // Adding zero turns a negative zero, which would print as "-0", into a plain one.
    public Valuation ToValuation() =>
        new() { Price = Price + 0.0, Delta = Delta + 0.0, Gamma = Gamma + 0.0, Vega = Vega + 0.0, Theta = Theta + 0.0, Rho = Rho + 0.0 };
}
