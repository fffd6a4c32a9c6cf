using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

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
