using CalGrid.Numerics.Charts;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>
/// Weigend and Shi, "Predicting daily probability distributions of S&amp;P500 returns": autoregressive experts with normal
/// noise, of which a hidden Markov chain picks one at each step. Equation numbers in this folder are theirs.
/// </summary>
internal sealed class HiddenMarkovExperts() : ExpertsModel(defaultStarts: 200)
{
    private static readonly Setting<int> Lags = Setting.Integer("lags", 7, 0, 32, "Past returns that each expert regresses on.");

    private static readonly ParameterInfo Sigma = Estimated("sigma", "return per step", "Noise of each expert, largest first.");
    private static readonly ParameterInfo Transition = Estimated("transition", "probability", "Row i: the next regime after regime i.");
    private static readonly ParameterInfo Intercept = Estimated("intercept", "return per step", "Constant of each expert's mean.");
    private static readonly ParameterInfo Coefficients = Estimated("coefficients", "", "Row i: expert i's weights on lags 1, 2, ...");

    public override string Id => "hme";

    public override string Summary => "Hidden Markov experts: autoregressive regimes, fitted by multi-start EM";

    public override IReadOnlyList<Setting> Settings => [Experts, Lags, Starts, Iterations, Tolerance];

    public override IReadOnlyList<ParameterInfo> Parameters => [Sigma, Transition, Intercept, Coefficients];

    public override IEnumerable<Table> Describe(Fit fit) => [RegimeTable(fit), MeanTable(fit), .. base.Describe(fit)];

    public override IEnumerable<Chart> Plot(Fit fit, MarketData data) =>
        [.. RegimeCharts.Regimes(Read(fit.Parameters), fit, SeriesOf(data)), .. base.Plot(fit, data)];

    protected override ExpertLayout LayoutOf(SettingValues settings) => new(settings.Get(Experts), settings.Get(Lags));

    protected override Dictionary<string, ParameterValue> Write(ExpertParameters model) => new()
    {
        [Sigma.Name] = model.Noise,
        [Transition.Name] = model.Transition,
        [Intercept.Name] = model.Intercepts,
        [Coefficients.Name] = model.Coefficients,
    };

    // The initial probabilities concern only the first training return; a fit's state takes their place.
    protected override ExpertParameters Read(IReadOnlyDictionary<string, ParameterValue> parameters) => new(
        parameters[Intercept.Name].ToVector(),
        parameters[Coefficients.Name].ToMatrix(),
        parameters[Sigma.Name].ToVector(),
        parameters[Transition.Name].ToMatrix(),
        Initial: []);

    private Table RegimeTable(Fit fit)
    {
        var model = Read(fit.Parameters);
        var errors = fit.StandardErrors[Sigma.Name].ToVector();
        var diagnostics = fit.Diagnostics.To<SearchDiagnostics>();
        Column[] columns =
        [
            "expert", new("sigma", "G4"), new("std. error", "G2"), new("obs held", "F0"), new("mean stay", "F1"),
            .. model.Noise.Select((_, to) => new Column($"to {to + 1}", "F4")),
        ];
        return new Table("Regimes and transition probabilities", columns, model.Transition.Select(IReadOnlyList<object?> (row, expert) =>
            [expert + 1, model.Noise[expert], errors[expert], diagnostics.Occupancy[expert], diagnostics.ExpectedStay[expert], .. row]));
    }

    private Table MeanTable(Fit fit)
    {
        var model = Read(fit.Parameters);
        Column[] columns = ["expert", new("intercept", "F6"), .. model.Coefficients[0].Select((_, lag) => new Column($"lag {lag + 1}", "F3"))];
        return new Table("Coefficients", columns, model.Coefficients.Select(IReadOnlyList<object?> (row, expert) =>
            [expert + 1, model.Intercepts[expert], .. row]));
    }
}
