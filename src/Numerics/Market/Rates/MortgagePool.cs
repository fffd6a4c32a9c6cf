using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>What a pool pays in one scenario.</summary>
/// <param name="Shock">The scenario's shock to the short rate, as a decimal.</param>
/// <param name="Flows">Interest and principal at the end of each month, for a unit of today's balance.</param>
public sealed record ScenarioFlows(double Shock, IReadOnlyList<double> Flows);

/// <summary>
/// A pass-through of fixed-rate, level-payment mortgages. Rates are decimals a year. A value of the prepayment model that is
/// not given is the setting of the same name.
/// </summary>
public sealed record MortgagePool : BatchRow
{
    /// <summary>The rate paid to the holder, net of fees. It is needed unless there are <see cref="CashFlows"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Coupon { get; init; }

    /// <summary>The borrowers' average rate; by default the coupon and half a point.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Wac { get; init; }

    /// <summary>The months that remain; by default 360 less the age.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Months { get; init; }

    /// <summary>The months since the loans were made; by default 0.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Age { get; init; }

    /// <summary>The amount outstanding, for the totals of a portfolio.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Balance { get; init; }

    /// <summary>The option-adjusted spread, continuously compounded. Give this or the price.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Oas { get; init; }

    /// <summary>The price of a unit of balance.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Price { get; init; }

    /// <summary>The yearly share that is prepaid whatever rates do.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Turnover { get; init; }

    /// <summary>The further share that is prepaid when refinancing pays most.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Refinance { get; init; }

    /// <summary>The rate of a new mortgage less the ten-year zero rate.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? MortgageSpread { get; init; }

    /// <summary>The saving at which refinancing runs at half its full speed.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Midpoint { get; init; }

    /// <summary>The change of that saving over which it picks up.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Width { get; init; }

    /// <summary>The power of the surviving share of loans by which refinancing slows; 0 for no burnout.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Burnout { get; init; }

    /// <summary>What all prepayment is multiplied by.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? SpeedMultiplier { get; init; }

    /// <summary>The user's own flows, in place of the prepayment model: for evenly spaced shocks around 0, or for 0 alone.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<ScenarioFlows>? CashFlows { get; init; }
}
