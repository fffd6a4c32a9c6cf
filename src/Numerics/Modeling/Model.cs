using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Modeling;

/// <summary>
/// An entry of the catalog. It holds no state. What it can do besides being calibrated shows in the interfaces that it
/// implements, such as <see cref="IDensityModel"/> and <see cref="IPricingModel"/>.
/// </summary>
internal abstract class Model
{
    public abstract string Id { get; }

    /// <summary>One line of help.</summary>
    public abstract string Summary { get; }

    public abstract DataKind Data { get; }

    public abstract IReadOnlyList<Setting> Settings { get; }

    public abstract IReadOnlyList<ParameterInfo> Parameters { get; }

    /// <summary>
    /// For a model of returns that is also fitted to option quotes: that side of it, under the same id. The two keep their fits
    /// apart, since one describes the real world and the other prices.
    /// </summary>
    public virtual Model? OnQuotes => null;

    /// <summary>This model, and its side that is fitted to quotes if it has one.</summary>
    public IReadOnlyList<Model> Sides => OnQuotes is { } other ? [this, other] : [this];

    /// <summary>The name of a file among the project's samples that it can be fitted to.</summary>
    public virtual string Sample => Data switch
    {
        DataKind.Trades => "simulated_trades.csv",
        DataKind.Quotes => "usddem_1995_options.csv",
        DataKind.Curve => "treasury_yields_monthly.csv",
        DataKind.RateQuotes => "swaption_quotes.csv",
        _ => "gbpusd_daily.csv",
    };

    public ModelInfo Info => new(
        Id,
        Summary,
        Data,
        [.. Sides.SelectMany(side => side.Capabilities()).Distinct()],
        [.. Sides.SelectMany(side => side.Settings).Select(setting => setting.Info).DistinctBy(setting => setting.Name)],
        Parameters)
    {
        Sample = Sample,
        Accepts = [.. Sides.Select(side => side.Data)],
        Contracts = ((OnQuotes ?? this) as IPricingModel)?.Contracts ?? [],
    };

    /// <summary>
    /// Plans the fits to data of the kind <see cref="Data"/>: one for a history, one a date for quotes, oldest first.
    /// The caller adds the names, seed and settings; a fit sets <see cref="Fit.Settings"/> only to record a choice that it made.
    /// </summary>
    /// <exception cref="InputException">The data cannot be fitted at all.</exception>
    public abstract Computation<IReadOnlyList<Outcome<Fit>>> Calibrate(MarketData data, CalibrationOptions options);

    /// <summary>The declaration behind a name. A model of any order overrides this to know its further lags, such as alpha2.</summary>
    public virtual ParameterInfo? FindParameter(string name) => Parameters.FirstOrDefault(parameter => parameter.Name == name);

    /// <summary>The tables that show a fit to its user.</summary>
    public virtual IEnumerable<Table> Describe(Fit fit) => [EstimateTable(fit)];

    /// <summary>The charts of a fit's page, given the data that it was fitted to. A page waits for them, so they should be quick.</summary>
    public virtual IEnumerable<Chart> Plot(Fit fit, MarketData data) => [];

    /// <summary>Each estimate with its standard error and unit.</summary>
    protected Table EstimateTable(Fit fit)
    {
        var errors = fit.StandardErrors.SelectMany(error => error.Value.Flatten(error.Key)).ToDictionary();
        var rows =
            from parameter in fit.Parameters
            let unit = FindParameter(parameter.Key)?.Unit
            from entry in parameter.Value.Flatten(parameter.Key)
            select new object?[] { entry.Name, entry.Value, errors.GetValueOrDefault(entry.Name, double.NaN), unit };
        return new Table("Estimates", ["parameter", "estimate", new("std. error", "G3"), "unit"], rows);
    }

    private IEnumerable<string> Capabilities()
    {
        yield return "calibrate";
        if (this is IDensityModel)
        {
            yield return "forecast";
        }

        if (this is IPricingModel)
        {
            yield return "price";
        }

        if (this is ISwaptionModel or IMortgageModel)
        {
            yield return this is ISwaptionModel ? "swaptions" : "mortgages";
        }

        if (this is IPathModel or TradeModel or RateModel)
        {
            yield return "simulate";
        }
    }
}
