using System.Text.Json.Serialization;
using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>One contract as one model values it. A value that the model does not give is null.</summary>
/// <param name="Strike">The strike.</param>
/// <param name="Maturity">The maturity in years.</param>
/// <param name="Type">Call or put.</param>
/// <param name="Exercise">When it may be exercised.</param>
public sealed record OptionPrice(double Strike, double Maturity, OptionType Type, ExerciseStyle Exercise)
{
    /// <summary>The contract's other terms, as they were given; null for a plain option.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ExoticTerms? Exotic { get; init; }

    /// <summary>The model's id.</summary>
    public string Model { get; init; } = "";

    /// <summary>The version of the fit that was priced from; null if the parameters were given.</summary>
    public int? Version { get; init; }

    /// <summary>The price; null if the contract was refused.</summary>
    public double? Price { get; init; }

    /// <summary>The simulation error of the price; null for a price that is not simulated.</summary>
    public double? StandardError { get; init; }

    /// <summary>The volatility at which Black-Scholes gives this price to this contract, early exercise included.</summary>
    public double? ImpliedVolatility { get; init; }

    /// <summary>The change in price for a unit of the spot.</summary>
    public double? Delta { get; init; }

    /// <summary>The change in delta for a unit of the spot.</summary>
    public double? Gamma { get; init; }

    /// <summary>The change in price for a unit (not a point) of the model's yearly volatility.</summary>
    public double? Vega { get; init; }

    /// <summary>The change in price for a year that passes.</summary>
    public double? Theta { get; init; }

    /// <summary>The change in price for a unit of the rate.</summary>
    public double? Rho { get; init; }

    /// <summary>Bounds, hedges and the like, where the model or the request gives any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PriceDetails? Details { get; init; }

    /// <summary>Why a value is null, or what else the user should know.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>The fit and the market that one model's prices rest on.</summary>
/// <param name="Model">The model's id.</param>
/// <param name="Version">The version of the fit; null if the parameters were given.</param>
/// <param name="ValuationDate">The day from which maturities run, if one is known.</param>
/// <param name="Spot">The underlying's price.</param>
/// <param name="Curve">The rates and dividend yields.</param>
public sealed record PriceSource(string Model, int? Version, DateOnly? ValuationDate, double Spot, IReadOnlyList<CurvePoint> Curve);

/// <summary>The answer to a <see cref="PriceRequest"/>.</summary>
/// <param name="Prices">The prices, by model and then by contract, in the order of the request.</param>
public sealed record PriceResult(IReadOnlyList<OptionPrice> Prices) : Result
{
    /// <summary>The instrument whose fits were priced from, if any.</summary>
    public string? Instrument { get; init; }

    /// <summary>What each model's prices rest on.</summary>
    public IReadOnlyList<PriceSource> Sources { get; init; } = [];

    /// <summary>The state-price densities, by model and then by maturity, if the request asked for them.</summary>
    public IReadOnlyList<StatePriceDensity> Densities { get; init; } = [];

    /// <summary>With several models: the range of their prices for each contract.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<PriceRange>? Ranges { get; init; }

    internal override IEnumerable<Table> Describe() => PriceTables.Describe(this);

    internal override IEnumerable<Chart> Plot() =>
        from density in Densities
        let nodes = density.Nodes.Where(node => node.Probability > 1e-6).ToList()
        let heights = nodes.ConvertAll(node => node.Density ?? double.NaN)
        group new Trace(density.Model, TraceStyle.Line, nodes.ConvertAll(node => node.Price), heights) by density.Maturity into maturity
        select new Chart($"State-price density at {maturity.Key:G4} years", "price", "density", [.. maturity]);

    internal override Table Export() => PriceTables.Export(Prices);
}
