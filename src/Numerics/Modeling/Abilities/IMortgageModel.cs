using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>A model that values mortgage pools.</summary>
internal interface IMortgageModel
{
    /// <summary>Roughly how long one pool takes on one core.</summary>
    /// <exception cref="InputException">No pool can be valued, as when a parameter or the curve is missing.</exception>
    TimeSpan EstimateCost(CurveInput input);

    /// <summary>What the user should know about all the pools of a request.</summary>
    IEnumerable<string> Warnings(CurveInput input);

    /// <summary>Plans the value of each pool, or its refusal, in the order given.</summary>
    Computation<IReadOnlyList<Outcome<PoolValue>>> Value(CurveInput input, IReadOnlyList<MortgagePool> pools);

    /// <summary>The rates along which a user's own cash flows should be generated.</summary>
    IReadOnlyList<RateScenario> ShockRates(CurveInput input);
}

/// <summary>The mean paths of rates after one shock, at the start of each month.</summary>
/// <param name="Shock">The shock to the short rate.</param>
/// <param name="OneMonth">The one-month zero rate.</param>
/// <param name="TenYear">The ten-year zero rate.</param>
public sealed record RateScenario(double Shock, IReadOnlyList<double> OneMonth, IReadOnlyList<double> TenYear);

/// <summary>A pool's value after a shock, at an unchanged option-adjusted spread.</summary>
/// <param name="Shock">The shock to the short rate, which fades along the curve.</param>
/// <param name="Price">The price of a unit of balance.</param>
/// <param name="StaticSpread">The spread at which the scenario's own flows have that price; null for an accurate method.</param>
public sealed record ShockValue(
    double Shock, double Price, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? StaticSpread);

/// <summary>A pool's exposure to a factor that is not traded, at an unchanged spread.</summary>
/// <param name="Factor">The speed of prepayment or the volatility, each as a multiple of itself, or the spread.</param>
/// <param name="Volatility">The factor's yearly volatility.</param>
/// <param name="Duration">The share of the price that is lost for a unit of the factor.</param>
/// <param name="Convexity">The second derivative of the price, over the price.</param>
public sealed record FactorRisk(string Factor, double Volatility, double Duration, double Convexity)
{
    /// <summary>The duration times the volatility.</summary>
    public double Risk => Duration * Volatility;

    /// <summary>The yearly return that the factor's moves take away.</summary>
    public double ConvexityCost => -Convexity * Volatility * Volatility / 2;
}

/// <summary>A pool's value by a slower method, to set beside Levin's.</summary>
/// <param name="Method">induction, monte-carlo or control-variate.</param>
/// <param name="Price">The price, which is the pool's own if it gave one.</param>
/// <param name="Oas">The spread, which is the pool's own if it gave one.</param>
/// <param name="Duration">As for Levin's method.</param>
/// <param name="Convexity">As for Levin's method.</param>
/// <param name="PriceError">Levin's price less this method's, at the same spread.</param>
/// <param name="OasError">Levin's spread less this method's, at the same price.</param>
/// <param name="Shocks">The price after each shock.</param>
public sealed record AccurateValue(
    string Method, double Price, double Oas, double Duration, double Convexity, double PriceError, double OasError,
    IReadOnlyList<ShockValue> Shocks)
{
    /// <summary>The simulation error of the price.</summary>
    public double? StandardError { get; init; }

    /// <summary>The same as a spread.</summary>
    public double? OasStandardError { get; init; }
}

/// <summary>A pool's value by Levin's method. Prices are for a unit of balance, and spreads are decimals a year.</summary>
/// <param name="Row">The pool's row.</param>
/// <param name="Name">Its name, if it has one.</param>
/// <param name="Balance">Its balance, if it was given.</param>
/// <param name="Price">The price.</param>
/// <param name="Oas">The option-adjusted spread.</param>
/// <param name="StaticSpread">The spread at which the flows of the mean path have the price.</param>
/// <param name="Duration">The share of the price that is lost for a unit of the shock.</param>
/// <param name="Convexity">The second derivative of the price in the shock, over the price.</param>
/// <param name="ReturnRisk">One yearly standard deviation of the return: the size of the duration, times sigma.</param>
/// <param name="Shocks">The grid of scenarios.</param>
public sealed record PoolValue(
    int Row, string? Name, double? Balance, double Price, double Oas, double StaticSpread, double Duration, double Convexity,
    double ReturnRisk, IReadOnlyList<ShockValue> Shocks)
{
    /// <summary>The static spread less the option-adjusted one.</summary>
    public double OptionCost => StaticSpread - Oas;

    /// <summary>The factors that are not traded, if they were asked for.</summary>
    public IReadOnlyList<FactorRisk> NonTraded { get; init; } = [];

    /// <summary>Their risks, added in squares; null without them.</summary>
    public double? NonTradedRisk => NonTraded.Count == 0 ? null : Math.Sqrt(NonTraded.Sum(factor => factor.Risk * factor.Risk));

    /// <summary>That and the return risk, added in squares.</summary>
    public double? TotalRisk => NonTradedRisk is { } risk ? double.Hypot(ReturnRisk, risk) : null;

    /// <summary>The accurate method's value, if it was asked for and the pool has a prepayment model.</summary>
    public AccurateValue? Accurate { get; init; }
}
