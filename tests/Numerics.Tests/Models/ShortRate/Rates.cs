using System.Globalization;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Models.ShortRate;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Tests.Models.ShortRate;

internal static class Rates
{
    /// <summary>The monthly federal funds rate of some whole years, in percent.</summary>
    public static Series FedFunds(int from, int to)
    {
        var rows = File.ReadLines(Repository.Sample("fedfunds_monthly.csv")).Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => (Time: DateTime.Parse(cells[0], CultureInfo.InvariantCulture), Rate: Text.ToNumber(cells[1]).Value))
            .Where(row => row.Time.Year >= from && row.Time.Year <= to)
            .ToList();
        return new Series([.. rows.Select(row => row.Time)], [.. rows.Select(row => row.Rate)]);
    }

    public static RateDiffusion DiffusionOf(string model, string parameters) =>
        ((ShortRateModel)Catalog.Find(model)).DiffusionOf(new Study(model, parameters).Input.Find);

    public static double LogDensity(RateDiffusion diffusion, DensityMethod method, double from, double to, double step) => method switch
    {
        DensityMethod.Exact => diffusion.Exact.LogDensity(from, to, step),
        DensityMethod.Euler => NormalLaw.Euler(diffusion, from, step).LogDensity(to),
        _ => Expansion.From(diffusion, from, [to], method).LogDensity(0, step),
    };

    public static double MeanLogLikelihood(Fit fit) => fit.Diagnostics.To<ShortRateDiagnostics>().MeanLogLikelihood;
}
