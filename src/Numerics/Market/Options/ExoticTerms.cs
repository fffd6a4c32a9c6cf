using System.Text.Json.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>What an option pays.</summary>
public enum PayoffKind
{
    /// <summary>A plain call or put.</summary>
    Vanilla,

    /// <summary>One unit of cash if it ends in the money.</summary>
    Digital,

    /// <summary>A call or put that dies, with no rebate, if the price is seen at or under the barrier.</summary>
    DownAndOut,

    /// <summary>A call or put that pays only if the price is seen at or under the barrier.</summary>
    DownAndIn,

    /// <summary>A call or put that dies, with no rebate, if the price is seen at or over the barrier.</summary>
    UpAndOut,

    /// <summary>A call or put that pays only if the price is seen at or over the barrier.</summary>
    UpAndIn,

    /// <summary>A call or put that is struck later. Its strike is a share of the price at that start.</summary>
    ForwardStart,

    /// <summary>A call or put on the arithmetic average of the price.</summary>
    Asian,

    /// <summary>
    /// With a strike of 0, a put sells at the highest price seen and a call buys at the lowest.
    /// With a positive strike, a call on the highest price or a put on the lowest.
    /// </summary>
    Lookback,

    /// <summary>The gains, but not the losses, of an account that may hold from -1 to 1 unit of the underlying. Its strike is 0.</summary>
    Passport,
}

/// <summary>What a contract says beyond its strike, maturity, type and exercise. A term that its payoff does not use is refused.</summary>
public sealed record ExoticTerms
{
    private static readonly ExoticTerms None = new();

    /// <summary>Vanilla, unless given.</summary>
    public PayoffKind Payoff { get; init; }

    /// <summary>The level that knocks the option in or out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Barrier { get; init; }

    /// <summary>When a Bermudan option may be exercised, a barrier is watched, or a price is fixed. By default, continuously.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<Maturity>? Dates { get; init; }

    /// <summary>In place of <see cref="Dates"/>: the time between them, counted back from the maturity.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Maturity? Every { get; init; }

    /// <summary>When a forward-start option is struck.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Maturity? Start { get; init; }

    /// <summary>How long an Asian option has been averaging, or the date on which it began.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Maturity? Elapsed { get; init; }

    /// <summary>The average over <see cref="Elapsed"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Average { get; init; }

    /// <summary>The highest or lowest price that a lookback option has seen; by default the spot.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Extreme { get; init; }

    /// <summary>The value of a passport option's account; by default 0.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Account { get; init; }

    /// <summary>The strike of a contract that gives none; null if it needs one.</summary>
    internal double? StandardStrike => Payoff switch
    {
        PayoffKind.Lookback or PayoffKind.Passport => 0,
        PayoffKind.ForwardStart => 1,
        _ => null,
    };

    /// <summary>Null if no term is given.</summary>
    internal ExoticTerms? OrNull() => this == None ? null : this;
}
