using System.Text.Json.Serialization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Models.Curves;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>A discount curve: a stored one, a row of a dataset of curves, or one that is written out.</summary>
public sealed record CurveChoice
{
    /// <summary>The instrument whose <c>discount-curve</c> fit is used.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Instrument { get; init; }

    /// <summary>That fit's version; by default the current one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Version { get; init; }

    /// <summary>The id of a dataset of curves.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Dataset { get; init; }

    /// <summary>
    /// The day of the curve. Of a dataset, the last row up to it is used; by default the day of the quotes or the valuation, if known.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? Date { get; init; }

    /// <summary>The rising maturities, in years, of a curve that is written out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? Maturities { get; init; }

    /// <summary>Its value at each, as a decimal.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? Rates { get; init; }

    /// <summary>What those values are; by default zero rates.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public CurveQuoting Quoting { get; init; }

    /// <summary>An instrument's own curve; null if it has none.</summary>
    internal static CurveChoice? StoredWith(string instrument, IDataSource source) =>
        source.FindCurrentVersion(instrument, DiscountCurveModel.Name) is { } version
            ? new() { Instrument = instrument, Version = version }
            : null;

    /// <summary>Checks the choice, and fixes the version of a stored curve.</summary>
    /// <param name="rate">The request's flat rate, which must not be given as well.</param>
    /// <exception cref="InputException">It names no curve, or two.</exception>
    internal CurveChoice Resolve(IDataSource source, double? rate)
    {
        var isWritten = Maturities is not null || Rates is not null;
        var fault = (Dataset ?? Instrument, isWritten) switch
        {
            _ when rate is not null => "Give either --curve or a flat --rate, not both.",
            (null, false) or (not null, true) => "A curve is one of: an 'instrument', a 'dataset', or 'maturities' with their 'rates'.",
            (not null, _) when Dataset is null && Date is not null =>
                "--curve-date picks a row of a file of curves, but a stored curve is a single one.",
            _ when Version is not null && (Dataset is not null || isWritten) => "Only a stored curve has a version.",
            _ => null,
        };
        var resolved = fault is not null ? throw new InputException(fault)
            : Dataset is null && Instrument is not null
                ? this with { Version = source.GetFit(Instrument, DiscountCurveModel.Name, Version).Version }
                : this;
        var curve = resolved.Open(source)(null);
        return curve.WarningsOn(Date).Any()
            ? throw new InputException(
                $"There is no curve near {Text.Of(Date!.Value)}; the last before it is of {Text.Of(curve.Date!.Value)}.")
            : resolved;
    }

    /// <summary>The same for a request that needs one day's curve, which is written out so that no data is read again.</summary>
    internal CurveChoice Fix(IDataSource source, double? rate, DateOnly? day = null)
    {
        var curve = Resolve(source, rate).Open(source)(day);
        return Dataset is null && Instrument is null ? this : new CurveChoice
        {
            Date = curve.Date,
            Maturities = [.. curve.Points.Select(point => point.Maturity)],
            Rates = [.. curve.Points.Select(point => point.Rate)],
        };
    }

    /// <summary>Gives the curve for a day, or for none.</summary>
    internal Func<DateOnly?, DiscountCurve> Open(IDataSource source)
    {
        if (Dataset is null && Instrument is not null)
        {
            var fit = source.GetFit(Instrument, DiscountCurveModel.Name, Version);
            return _ => DiscountCurve.Of(fit.Curve!, fit.AsOf);
        }

        var curves = Dataset is null
            ? new YieldCurves(
                Date is { } date ? [date.ToDateTime(TimeOnly.MinValue)] : [], [.. Maturities ?? []], [.. Rates ?? []], Quoting)
            : source.GetDataset(Dataset) as YieldCurves ?? throw new InputException(
                "The data given as the curve is no curve. A curve has a column for each maturity, such as 3m and 10y; or it has two or "
                + "more rows, with a column 'maturity' and one of 'yield', 'zero', 'forward', 'simple forward' or 'discount'.");
        return day => curves.CurveOn(Date ?? day);
    }
}
