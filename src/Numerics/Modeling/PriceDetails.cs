using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Modeling;

/// <summary>One instrument of a static hedge.</summary>
/// <param name="Instrument">A <c>call</c>, a <c>put</c>, or a <c>forward</c> struck at its fair price.</param>
/// <param name="Strike">Its strike.</param>
/// <param name="Maturity">Its maturity in years.</param>
/// <param name="Amount">The units whose price moves as that of the contract does: what its writer buys.</param>
public sealed record HedgePosition(string Instrument, double Strike, double Maturity, double Amount);

/// <summary>What only some models, contracts or requests add to a price. A member that does not apply is left out.</summary>
public sealed record PriceDetails
{
    /// <summary>The lowest price that the quotes of the fit allow, in any model.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? LowerBound { get; init; }

    /// <summary>The highest price that the quotes of the fit allow, in any model.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? UpperBound { get; init; }

    /// <summary>The model's local volatility at the contract's strike and maturity.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? LocalVolatility { get; init; }

    /// <summary>The risk-neutral probability that the underlying is worthless by the maturity.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? DefaultProbability { get; init; }

    /// <summary>What the holder of a passport option does best to hold now: 1 or -1. With an empty account either is as good.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? BestPosition { get; init; }

    /// <summary>The share of the payoff's variance that the hedges explain.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? RSquared { get; init; }

    /// <summary>The regression of the payoff on the instruments that the model was fitted to.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<HedgePosition>? Hedges { get; init; }
}
