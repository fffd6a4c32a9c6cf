using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>What a model of the whole curve is run from.</summary>
/// <param name="Curve">The request's curve; null if it gives none, so that the fit's or the model's own serves.</param>
internal sealed record CurveInput(ModelInput Model, DiscountCurve? Curve, long Seed)
{
    /// <exception cref="InputException">Neither the request nor a fit has a curve.</exception>
    public DiscountCurve RequireCurve() => Curve ?? (Model.Fit is { Curve: { } points } fit
        ? DiscountCurve.Of(points, fit.AsOf)
        : throw new InputException("There is no discount curve. Give --curve FILE, a flat --rate, or a stored fit with --instrument."));
}

/// <summary>A model that prices caps, floors and swaptions.</summary>
internal interface ISwaptionModel
{
    /// <summary>Roughly how long the deals take on one core.</summary>
    /// <exception cref="InputException">No deal can be priced, as when a parameter or the curve is missing.</exception>
    TimeSpan EstimateCost(CurveInput input, IEnumerable<RateDeal> deals, bool withGreeks);

    /// <summary>The curve that deals are priced on, which a setting may replace.</summary>
    DiscountCurve CurveOf(CurveInput input);

    /// <exception cref="InputException">The deal is wrong.</exception>
    Computation<DealValue> Price(CurveInput input, RateDeal deal, bool withGreeks);
}

/// <summary>The chance that a swaption is exercised on one date.</summary>
/// <param name="Time">Years from today.</param>
/// <param name="Probability">The share of the simulated paths.</param>
public sealed record ExerciseChance(double Time, double Probability);

/// <summary>The value of a cap, a floor or a swaption, for its notional.</summary>
/// <param name="Row">The deal's row.</param>
/// <param name="Name">Its name, if it has one.</param>
/// <param name="Type">Its kind.</param>
/// <param name="Exercise">When it may be exercised.</param>
/// <param name="Expiry">Years to its expiry.</param>
/// <param name="Tenor">The years of its swap or cap.</param>
/// <param name="Strike">Its fixed rate.</param>
/// <param name="Notional">What its price and Greeks are for.</param>
public sealed record DealValue(
    int Row, string? Name, RateOptionType Type, SwaptionExercise Exercise, double Expiry, double Tenor, double Strike, double Notional)
{
    /// <summary>How it was priced: formula, simulation, regression or chain.</summary>
    public string Engine { get; init; } = "";

    /// <summary>The price.</summary>
    public double Price { get; init; }

    /// <summary>The simulation error of the price; null for a formula.</summary>
    public double? StandardError { get; init; }

    /// <summary>The price of the European with the same terms, on the same paths.</summary>
    public double European { get; init; }

    /// <summary>The price less that of the European.</summary>
    public double ExercisePremium => Price - European;

    /// <summary>The simulation error of the premium, where the engine gives it.</summary>
    public double? ExercisePremiumStandardError { get; init; }

    /// <summary>The European's price by Black's formula: exact for caps, and with frozen weights for swaptions.</summary>
    public double Black { get; init; }

    /// <summary>The one volatility that gives that price; null without time value.</summary>
    public double? BlackVolatility { get; init; }

    /// <summary>The forward rate of the European's swap.</summary>
    public double Forward { get; init; }

    /// <summary>The value of a unit rate on that swap's dates.</summary>
    public double Annuity { get; init; }

    /// <summary>The change in price for a unit (not a basis point) of all forward rates.</summary>
    public double? Delta { get; init; }

    /// <summary>The change in delta for the same.</summary>
    public double? Gamma { get; init; }

    /// <summary>The change in price for a unit of <see cref="BlackVolatility"/>, as all loadings grow in proportion.</summary>
    public double? Vega { get; init; }

    /// <summary>When a Bermudan is exercised.</summary>
    public IReadOnlyList<ExerciseChance> Exercises { get; init; } = [];
}
