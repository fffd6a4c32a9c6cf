namespace CalGrid.Numerics.Analytics;

/// <summary>One price that the underlying may have at maturity.</summary>
/// <param name="Price">The underlying's price.</param>
/// <param name="Probability">Its risk-neutral probability; times the discount factor, this is the state price.</param>
/// <param name="Density">The probability for a unit of price; null if this is the only node.</param>
public sealed record StatePrice(double Price, double Probability, double? Density);

/// <summary>A model's risk-neutral distribution of the price at one maturity. The moments are those of ln(price / spot).</summary>
/// <param name="Model">The model's id.</param>
/// <param name="Maturity">The maturity in years.</param>
/// <param name="Mean">The mean.</param>
/// <param name="StandardDeviation">The standard deviation, not annualised.</param>
/// <param name="Skewness">The skewness; null without variance.</param>
/// <param name="Kurtosis">The kurtosis, which is 3 for a normal law; null without variance.</param>
/// <param name="Nodes">The prices that carry weight, rising.</param>
public sealed record StatePriceDensity(
    string Model,
    double Maturity,
    double Mean,
    double StandardDeviation,
    double? Skewness,
    double? Kurtosis,
    IReadOnlyList<StatePrice> Nodes)
{
    /// <summary>What the user should know before trusting the moments.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
