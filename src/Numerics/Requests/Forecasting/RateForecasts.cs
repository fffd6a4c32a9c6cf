using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Answers a <see cref="ForecastRequest"/> for a model of a rate: the density of its level, without simulation.</summary>
internal sealed class RateForecasts(ForecastRequest request, RateModel model, Fit fit)
{
    private const double MostYears = 100;

    private readonly double _step = 1 / RateModel.ScaleOf(fit).StepsPerYear;

    private double Start => request.Spot ?? fit.Spot!.Value;

    /// <exception cref="InputException">The start or a horizon cannot be used.</exception>
    public Computation<ForecastResult> Plan()
    {
        double[] horizons = [Years(), .. request.Steps.Select(steps => steps * _step)];
        foreach (var years in horizons.Where(years => !(years > 0 && years <= MostYears)))
        {
            throw new InputException($"A rate is forecast over 0 and at most {MostYears} years ahead, but the horizon is {years:G6}.");
        }

        return Computation.Map(horizons, (years, _) => Forecast(years)).Select(forecasts => forecasts[0] with
        {
            Horizons =
            [
                .. request.Steps.Zip(forecasts.Skip(1), (steps, ahead) =>
                    new HorizonForecast(steps, ahead.Mean!.Value, ahead.StandardDeviation!.Value, ahead.Quantiles, [], null)),
            ],
            Warnings = [.. Warnings(), .. forecasts.SelectMany(forecast => forecast.Warnings).Distinct()],
        });
    }

    private double Years() => request.Horizon switch
    {
        null => _step,
        { Date: not null } when fit.AsOf is null => throw new InputException("The fit has no date to count the horizon from. Give years."),
        { } horizon => horizon.InYears(DateOnly.FromDateTime(fit.AsOf ?? default), 365 * 86_400),
    };

    private string[] Warnings() => request.Spot > 1
        ? [$"The rate {Text.Of(Start)} means {100 * Start:G6}%. If it is in percent, give it as a decimal.", .. fit.Caveats]
        : fit.Caveats;

    private ForecastResult Forecast(double years)
    {
        var warnings = new List<string>();
        var density = model.RateAhead(fit, Start, years, warnings.Add);
        return request.Summarise(fit, density) with { Rate = new RateHorizon(Start, years), Warnings = warnings };
    }
}
