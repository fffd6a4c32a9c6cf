using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>Shows fits of any model.</summary>
internal static class FitTables
{
    /// <summary>What every fit has, then the model's own tables.</summary>
    public static IEnumerable<Table> Describe(Fit fit) => Catalog.Of(fit).Describe(fit).Prepend(Table.OfFacts(
        $"{fit.Instrument} {fit.Model}, version {fit.Version}{(fit.Sound ? "" : " (failed its checks)")}",
        ("fitted to", fit is { From: { } from, To: { } to } ? $"{Text.Of(from)} to {Text.Of(to)}" : null),
        ("observations", fit.Observations),
        ("log-likelihood", fit.LogLikelihood),
        ("AIC", fit.Aic),
        ("BIC", fit.Bic),
        ("RMSE", fit.Rmse),
        ("test observations", fit.Test?.Observations),
        ("test score", fit.Test?.MeanLogScore),
        ("updated from version", fit.Update?.Version),
        ("as of", fit.AsOf),
        ("settings", string.Join(' ', fit.Settings.Select(setting => $"{setting.Key}={setting.Value}").Append($"seed={fit.Seed}")))));

    /// <summary>One row a fit, with a column for each parameter that any of them has, and one for its standard error.</summary>
    public static Table Export(IReadOnlyList<Fit> fits)
    {
        var names = fits.SelectMany(fit => Flatten(fit.Parameters).Keys).Distinct().ToList();
        Column[] columns =
        [
            "instrument", "model", "version", "asOf", "sound", "observations", "logLikelihood", "aic", "bic", "rmse",
            "testObservations", "meanLogScore", "specification", .. names.SelectMany(name => new Column[] { name, $"se({name})" }),
        ];
        return new Table("Fits", columns, fits.Select(fit => Row(fit, names)));
    }

    /// <summary>
    /// The choices, among those that a grid of specifications can make, that differ from the defaults; null if none does.
    /// </summary>
    public static string? SpecificationOf(Fit fit)
    {
        var choices =
            from setting in Catalog.Of(fit).Settings
            let value = fit.Settings.GetValueOrDefault(setting.Name)
            where setting.TakesList && value is not null && value != setting.Info.Default
            select $"{setting.Name}={value}";
        return string.Join(' ', choices) is { Length: > 0 } text ? text : null;
    }

    private static object?[] Row(Fit fit, List<string> names)
    {
        var estimates = Flatten(fit.Parameters);
        var errors = Flatten(fit.StandardErrors);
        return
        [
            fit.Instrument,
            fit.Model,
            fit.Version,
            fit.AsOf,
            fit.Sound,
            fit.Observations,
            fit.LogLikelihood,
            fit.Aic,
            fit.Bic,
            fit.Rmse,
            fit.Test?.Observations,
            fit.Test?.MeanLogScore,
            SpecificationOf(fit),
            .. names.SelectMany(name =>
                new object[] { estimates.GetValueOrDefault(name, double.NaN), errors.GetValueOrDefault(name, double.NaN) }),
        ];
    }

    private static Dictionary<string, double> Flatten(IReadOnlyDictionary<string, ParameterValue> values) =>
        values.SelectMany(value => value.Value.Flatten(value.Key)).ToDictionary();
}
