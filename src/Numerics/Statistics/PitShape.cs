namespace CalGrid.Numerics.Statistics;

/// <summary>
/// The look of probability integral transforms Z = F(y), which are uniform and independent if the forecasts F are right
/// (Diebold, Gunther and Tay, 1998).
/// </summary>
/// <param name="Observations">The number of transforms.</param>
/// <param name="Histogram">Their density in equal bins from 0 to 1.</param>
/// <param name="Correlograms">For the powers 1 to 4 of Z less its mean, the autocorrelations from lag 1.</param>
public sealed record PitShape(int Observations, IReadOnlyList<double> Histogram, IReadOnlyList<IReadOnlyList<double>> Correlograms)
{
    internal const int Powers = 4;
    private const int Bins = 20;
    private const int MostLags = 50;

    internal static PitShape Of(IReadOnlyList<double> transforms)
    {
        var lags = Math.Min(MostLags, transforms.Count / 4);
        return new PitShape(
            transforms.Count,
            Binning.Densities([.. transforms.Select(transform => Math.Clamp(transform, 0, 1))], 0, 1, Bins),
            [.. Enumerable.Range(1, Powers).Select(power => ResidualTests.Autocorrelations(CentredPower(transforms, power), lags))]);
    }

    internal static double[] CentredPower(IReadOnlyList<double> transforms, int power)
    {
        var mean = transforms.Average();
        return [.. transforms.Select(transform => Math.Pow(transform - mean, power))];
    }
}
