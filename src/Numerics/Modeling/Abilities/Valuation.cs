using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Modeling;

/// <summary>One contract's price and Greeks; null where the model gives none.</summary>
internal sealed record Valuation
{
    /// <summary>Null when the contract is refused; <see cref="Warning"/> then says why.</summary>
    public double? Price { get; init; }

    /// <summary>The simulation error of the price; null for a price that is not simulated.</summary>
    public double? StandardError { get; init; }

    public double? Delta { get; init; }

    public double? Gamma { get; init; }

    /// <summary>The change in price for a unit (not a point) of the model's yearly volatility.</summary>
    public double? Vega { get; init; }

    /// <summary>The change in price for a year that passes.</summary>
    public double? Theta { get; init; }

    /// <summary>The change in price for a unit of the rate.</summary>
    public double? Rho { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PriceDetails? Details { get; init; }

    /// <summary>The mean of the underlying at maturity, where it is not traded and so does not grow as the market's forward.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Forward { get; init; }

    /// <summary>For an American option on a sloping curve, the price that its implied volatility is read from.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? PriceAtFlatRates { get; init; }

    /// <summary>Why a value is null, or what else the user should know.</summary>
    public string? Warning { get; init; }

    /// <summary>This valuation with null, and a warning, in place of any number that is not finite.</summary>
    public Valuation Finite()
    {
        const string Advice = "beyond the range of a double. Check that rates and volatilities are decimals, and the maturity in years.";
        static double? Keep(double? value) => double.IsFinite(value ?? 0) ? value : null;
        if (Keep(Price) is null)
        {
            return new Valuation { Warning = Warning ?? $"The price is {Advice}" };
        }

        var sum = (StandardError ?? 0) + (Delta ?? 0) + (Gamma ?? 0) + (Vega ?? 0) + (Theta ?? 0) + (Rho ?? 0);
        return double.IsFinite(sum) ? this : this with
        {
            StandardError = Keep(StandardError),
            Delta = Keep(Delta),
            Gamma = Keep(Gamma),
            Vega = Keep(Vega),
            Theta = Keep(Theta),
            Rho = Keep(Rho),
            Warning = Warning ?? $"A Greek is {Advice}",
        };
    }
}
