using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models;
using CalGrid.Numerics.Requests;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Tests.Models;

/// <summary>Runs one model as a user does. Settings and parameters are written together, as in "shocks=nig omega=1e-6".</summary>
internal sealed record Study(string Model, string Arguments = "")
{
    public const string Instrument = "x";

    public LocalRunner Runner { get; init; } = new();

    public Dictionary<string, string> Settings => Pairs.Where(pair => !IsParameter(pair.Key)).ToDictionary();

    public Dictionary<string, double> Parameters =>
        Pairs.Where(pair => IsParameter(pair.Key)).ToDictionary(pair => pair.Key, pair => Text.ToNumber(pair.Value).Value);

    public ModelInput Input => ModelInput.Of(null, new SettingValues(Settings), Parameters);

    private IEnumerable<KeyValuePair<string, string>> Pairs =>
        Arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => KeyValuePair.Create(pair.Split('=')[0], pair.Split('=')[1]));

    public static Series Undated(IEnumerable<double> returns) => new([], [.. returns], SeriesMeasure.Return);

    /// <summary>Compares the exact gradient with central differences, in the units of the search.</summary>
    public static void CheckGradient(Likelihood likelihood)
    {
        var space = new SearchSpace(likelihood, new Dictionary<string, double>());
        var point = Array.ConvertAll(space.Point(StartGrid.Point(likelihood, 0, 1)), value => value + 0.003);
        var gradient = new double[point.Length];
        space.Evaluate(point, gradient, []);
        foreach (var (axis, unknown) in space.Free.Index())
        {
            double At(double shift) => space.Evaluate([.. point.Select((value, index) => index == axis ? value + shift : value)], [], []);
            var difference = (At(4e-6) - At(-4e-6)) / 8e-6;
            Near.Absolute(difference, gradient[axis], 2e-6 * (10 + Math.Abs(difference)), $"slope in {unknown.Name}");
        }
    }

    public Study With(string more) => this with { Arguments = $"{Arguments} {more}" };

    public CalibrateRequest Request(MarketData data) =>
        new([new InstrumentData(Instrument, Runner.AddDataset(data))], [Model]) { Settings = Settings, Parameters = Parameters };

    public Fit Fit(MarketData data)
    {
        var result = Runner.Run(Request(data));
        Assert.Empty(result.Failures);
        return result.Fits.Single();
    }

    public string Refusal(MarketData data) => Runner.Run(Request(data)).Failures.Single().Reason;

    public PriceRequest Calls(IEnumerable<double> strikes, Maturity maturity, double rate = 0, double dividend = 0) =>
        new([Model], [.. strikes.Select(strike => new OptionTerms(strike, maturity))])
        {
            Settings = Settings,
            Parameters = Parameters,
            Spot = 100,
            Rate = rate,
            Dividend = dividend,
        };

    public IReadOnlyList<OptionPrice> Price(PriceRequest request)
    {
        var result = Runner.Run(request);
        Assert.Empty(result.Failures);
        return result.Prices;
    }

    public IReadOnlyList<OptionPrice> Price(IEnumerable<double> strikes, Maturity maturity, double rate = 0, double dividend = 0) =>
        Price(Calls(strikes, maturity, rate, dividend));

    /// <summary>Why a call is not priced, whether the request is refused as a whole or fails later.</summary>
    public string PriceRefusal(Maturity maturity)
    {
        try
        {
            return Runner.Run(Calls([100], maturity)).Failures.Single().Reason;
        }
        catch (InputException refusal)
        {
            return refusal.Message;
        }
    }

    public SimulateResult Simulate(int steps, int paths = 1, string instrument = null)
    {
        var sized = With($"steps={steps} paths={paths}");
        return Runner.Run(new SimulateRequest(Model) { Instrument = instrument, Settings = sized.Settings, Parameters = Parameters });
    }

    public Series SimulateReturns(int steps) => Undated(Simulate(steps).Paths[0].Returns);

    public Trades SimulateTrades(int steps) => Simulate(steps).Paths.Select(path => new Trades([.. path.Times], [.. path.Prices])).Single();

    /// <summary>Checks that a fit has found each of this study's parameters, within 4 of its own standard errors.</summary>
    public void CheckRecovered(Fit fit)
    {
        Assert.True(fit.Sound, string.Join(' ', fit.Warnings));
        Assert.Equal(Parameters.Keys.Order(), fit.Parameters.Keys.Order());
        foreach (var (name, value) in Parameters)
        {
            Near.Absolute(value, fit.Parameters[name].Number, 4 * fit.StandardErrors[name].Number, name);
        }
    }

    /// <summary>This study's settings, without its parameters.</summary>
    public Study Unpinned() => this with { Arguments = string.Join(' ', Settings.Select(setting => $"{setting.Key}={setting.Value}")) };

    private bool IsParameter(string name) => Catalog.Find(Model).FindParameter(name) is not null;
}
