using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>Ranks the models that were fitted to the same instrument and date, out of sample where there is a test window.</summary>
internal static class FitRanking
{
    private static readonly (Column Column, Func<RankedFit, object?> Value)[] Columns =
    [
        ("instrument", row => row.Fit.Instrument),
        ("date", row => row.Fit.Rmse is null ? null : row.Fit.AsOf),
        ("rank", row => Catalog.Find(row.Fit.Model).Data is DataKind.Trades or DataKind.Curve ? null : row.Rank),
        ("model", row => row.Fit.Sound ? row.Fit.Model : $"{row.Fit.Model} (unsound)"),
        ("specification", row => FitTables.SpecificationOf(row.Fit)),
        ("version", row => row.Fit.Version),
        ("obs", row => row.Fit.Observations),
        (new("log-lik", "F2"), row => row.Fit.LogLikelihood),
        (new("BIC", "F1"), row => row.Fit.Bic),
        (new("RMSE", "G5"), row => row.Fit.Rmse),
        ("test obs", row => row.Fit.Test?.Observations),
        (new("test score", "F4"), row => row.Fit.Test?.MeanLogScore),
        (new("vs best", "F4"), row => row.Fit.Test?.MeanLogScore - row.Best.Test?.MeanLogScore),
    ];

    public static Table Of(IReadOnlyList<Fit> fits)
    {
        // The likelihood of a rate's changes cannot be set against that of its log returns.
        var rows = fits.GroupBy(fit => (fit.Instrument, Date: fit.Rmse is null ? null : fit.AsOf, Catalog.Find(fit.Model) is RateModel))
            .SelectMany(Rank)
            .ToList();
        var shown = Columns.Where(column => rows.Any(row => column.Value(row) is not null)).ToList();
        var (title, note) = Heading(fits);
        if (fits.DistinctBy(fit => Catalog.Find(fit.Model) is RateModel).Count() > 1)
        {
            note += "\nModels of a rate are ranked apart from models of returns; 'calgrid compare' sets them against each other.";
        }

        return new Table(
            title,
            [.. shown.Select(column => column.Column)],
            rows.Select(row => shown.Select(column => column.Value(row)).ToList()))
        {
            Note = $"{note}\nFor one fit's estimates: calgrid fits show --instrument {rows[0].Fit.Instrument} --model {rows[0].Fit.Model}",
        };
    }

    private static (string Title, string Note) Heading(IReadOnlyList<Fit> fits)
    {
        if (fits.Any(fit => fit.Test is not null))
        {
            return ("Models ranked out of sample", "The test score is the mean log density of one-step forecasts; higher is better.");
        }

        if (fits.All(fit => Catalog.Find(fit.Model).Data == DataKind.Trades))
        {
            return ("Fits to trades", "Each of these models has observations of its own, so their likelihoods cannot rank them.");
        }

        if (fits.All(fit => Catalog.Find(fit.Model).Data == DataKind.Curve))
        {
            return ("Fits to curves", "Each keeps the last curve of its window.");
        }

        return fits.Any(fit => fit.Rmse is not null)
            ? ("Models ranked in sample", "Ranked by the root mean squared price error; lower is better.")
            : ("Models ranked in sample", "Ranked by BIC per observation; lower is better. Give --test-from to rank out of sample.");
    }

    private static IEnumerable<RankedFit> Rank(IEnumerable<Fit> rivals)
    {
        var ordered = rivals.OrderByDescending(fit => fit.Sound).ThenBy(Loss).ToList();
        return ordered.Select((fit, index) => new RankedFit(fit, index + 1, ordered[0]));
    }

    // A model with lags has fewer terms in its likelihood, so the criterion is compared per term.
    private static double? Loss(Fit fit) => -fit.Test?.MeanLogScore ?? fit.Rmse ?? (fit.Bic / fit.Observations);

    private sealed record RankedFit(Fit Fit, int Rank, Fit Best);
}
