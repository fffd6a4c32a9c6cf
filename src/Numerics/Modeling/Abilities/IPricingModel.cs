using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>A model that prices options.</summary>
internal interface IPricingModel
{
    /// <summary>The contracts that it prices. A request refuses the others by name, so <see cref="Price"/> meets no other exotic.</summary>
    IReadOnlyList<ContractKind> Contracts => [ContractKind.European];

    /// <summary>Whether even a European price takes a simulation, which costs much the same for one strike as for many.</summary>
    bool SimulatesEuropeans => false;

    /// <summary>What a maturity in seconds is divided by. A model that runs in trading time overrides the calendar's value.</summary>
    double SecondsPerYear(SettingValues settings) => 365 * 86_400;

    /// <summary>Roughly how long <see cref="Price"/> takes on one core. Small requests are answered in place, without a silo.</summary>
    TimeSpan EstimateCost(PricingInput input);

    /// <summary>What the user should know about all the prices of a request.</summary>
    IEnumerable<string> Warnings(PricingInput input) => [];

    /// <summary>
    /// For a server: a thread-safe function that values one European contract in microseconds, exactly as <see cref="Price"/> would,
    /// or gives null where it cannot. Null for a model that never can. The input's contracts are ignored.
    /// </summary>
    Func<Contract, Valuation?>? PrepareQuickValue(PricingInput input) => null;

    /// <summary>Plans the value of each contract, in the order given.</summary>
    /// <exception cref="InputException">No contract can be priced, as when a parameter is missing.</exception>
    Computation<IReadOnlyList<Valuation>> Price(PricingInput input);
}

/// <summary>All that a pricer is told. Strikes and the spot are positive, and maturities are not negative.</summary>
/// <param name="Parameters">Those of the fit, if there is one, with the ones given in the request on top.</param>
/// <param name="Settings">Those of the fit, if there is one, with the ones given in the request on top.</param>
internal sealed record PricingInput(
    IReadOnlyList<Contract> Contracts,
    ForwardCurve Market,
    IReadOnlyDictionary<string, ParameterValue> Parameters,
    SettingValues Settings)
{
    /// <summary>The stored fit that is priced from, for its state; null when the parameters are all given.</summary>
    public Fit? Fit { get; init; }

    public long Seed { get; init; } = CalibrationOptions.DefaultSeed;

    /// <summary>False when only prices are wanted, as in a fit. A model may then leave the Greeks out.</summary>
    public bool WithGreeks { get; init; } = true;

    /// <summary>
    /// Whether the rates are a discount curve's. Those implied by quotes hold flat to each expiry, as they did in the fit.
    /// </summary>
    public bool HasDiscountCurve { get; init; }

    /// <summary>A parameter that the model cannot do without.</summary>
    public double Require(string name) => Parameters.TryGetValue(name, out var value)
        ? value.Number
        : throw new InputException($"The parameter '{name}' is missing. Give it with --param {name}=VALUE, or price from a stored fit.");
}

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
