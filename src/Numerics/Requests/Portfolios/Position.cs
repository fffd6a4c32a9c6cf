using System.Text.Json.Serialization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>What a position holds.</summary>
public enum PositionType
{
    /// <summary>The underlying itself: shares, or an amount of a currency.</summary>
    Underlying,

    /// <summary>The right to buy at the strike.</summary>
    Call,

    /// <summary>The right to sell at the strike.</summary>
    Put,
}

/// <summary>A holding of an instrument or of an option on it.</summary>
/// <param name="Instrument">The underlying's name.</param>
/// <param name="Quantity">The units held; negative for a short position.</param>
public sealed record Position(string Instrument, double Quantity)
{
    /// <summary>By default a call if there is a strike, and else the underlying.</summary>
    public PositionType? Type { get; init; }

    /// <summary>An option's strike.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Strike { get; init; }

    /// <summary>When an option ends.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Maturity? Maturity { get; init; }

    /// <summary>European, unless given.</summary>
    public ExerciseStyle Exercise { get; init; }

    /// <summary>The model whose fit prices it; by default that of the request.</summary>
    public string? Model { get; init; }

    /// <summary>The fit's version; by default the current one.</summary>
    public int? Version { get; init; }

    /// <summary>The instrument's price, for all its positions; by default that of the fit.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Spot { get; init; }

    /// <summary>If given, an option is priced by Black and Scholes at this yearly volatility, and not by a fit.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Volatility { get; init; }

    /// <summary>The interest rate; by default that of the request.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Rate { get; init; }

    /// <summary>A discount curve in place of the rate; by default that of the request.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public CurveChoice? Curve { get; init; }

    /// <summary>The dividend yield or foreign rate; by default that of the request.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Dividend { get; init; }

    /// <inheritdoc cref="BatchRow.Name"/>
    public string? Name { get; init; }

    /// <inheritdoc cref="BatchRow.Row"/>
    public int? Row { get; init; }

    /// <summary>What messages call it, such as "book.csv, row 7".</summary>
    [JsonInclude]
    internal string? Label { get; init; }

    internal bool IsOption => Type is PositionType.Call or PositionType.Put;

    /// <summary>Runs some work, and puts the label before the message of a refusal.</summary>
    internal TValue Blame<TValue>(Func<TValue> work)
    {
        try
        {
            return work();
        }
        catch (InputException fault)
        {
            throw new InputException($"{Label}: {fault.Message}", fault);
        }
    }

    /// <summary>This position with its type settled.</summary>
    /// <exception cref="InputException">Its terms make no sense.</exception>
    internal Position Checked()
    {
        InstrumentName.CheckAll([Instrument]);
        new MarketOverrides(Spot, Rate, Dividend).Check();
        var typed = this with { Type = Type ?? (Strike is null && Maturity is null ? PositionType.Underlying : PositionType.Call) };
        var fault = typed switch
        {
            _ when !double.IsFinite(Quantity) => $"The quantity must be finite, but is {Text.Of(Quantity)}.",
            { Exercise: ExerciseStyle.Bermudan } => "An option of a book is European or American.",
            { IsOption: true, Strike: null } => "An option needs a strike.",
            { IsOption: true, Maturity: null } => "An option needs a maturity.",
            { IsOption: false, Strike: not (null or 0) } =>
                "A holding of the underlying has no strike. For an option, give the type call or put.",
            { Volatility: not (null or (>= 0 and <= 5)) } =>
                $"The volatility is a decimal a year from 0 to 5, such as 0.2, but is {Text.Of(Volatility!.Value)}.",
            _ => null,
        };
        return fault is null ? typed : throw new InputException(fault);
    }

    /// <exception cref="InputException">The strike or the maturity cannot be used.</exception>
    internal Contract ContractOn(DateOnly? date, double secondsPerYear) => OptionLimits.ContractOf(
        Strike!.Value, Maturity!.Value, Type == PositionType.Put ? OptionType.Put : OptionType.Call, date, secondsPerYear) with
    {
        Exercise = Exercise,
    };
}

/// <summary>Checks the terms of an option in a book. The caller says which option it is.</summary>
internal static class OptionLimits
{
    private const double MostYears = 100;

    /// <exception cref="InputException">The strike or the maturity cannot be used.</exception>
    public static Contract ContractOf(double strike, Maturity maturity, OptionType type, DateOnly? date, double secondsPerYear)
    {
        if (!(strike > 0 && double.IsFinite(strike)))
        {
            throw new InputException($"The strike must be a positive number, but is {Text.Of(strike)}.");
        }

        if (maturity.Date is not null && date is null)
        {
            throw new InputException($"There is no date to count the maturity {maturity} from. Give --valuation-date, or years.");
        }

        return maturity.InYears(date, secondsPerYear) is >= 0 and <= MostYears and var years
            ? new Contract(strike, years, type)
            : throw new InputException(maturity.Date < date
                ? $"The option expired on {maturity}, before the valuation date of {Text.Of(date!.Value)}."
                : $"The maturity must be from 0 to {MostYears} years, but is {maturity}.");
    }
}
