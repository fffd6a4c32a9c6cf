using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>What hidden Markov and gated experts share: experts whose means depend on the past. They differ in what picks one.</summary>
internal abstract class RegressingExperts(double defaultTolerance) : ExpertsModel(defaultStarts: 200, defaultTolerance)
{
    protected static readonly ParameterInfo Transition = Estimated("transition", "probability", "Row i: the next regime after regime i.");

    protected static readonly ParameterInfo GateWeights =
        Estimated("gateWeights", "", "A row for each tanh unit of the gate: its bias, then its weights on lags, inputs and variances.");

    protected static readonly ParameterInfo GateOutputs =
        Estimated("gateOutputs", "", "Row i: the bias of expert i's logit, then its weights on the gate's units.");

    private static readonly ParameterInfo Intercept = Estimated("intercept", "return per step", "Constant of each expert's mean.");

    private static readonly ParameterInfo Coefficients =
        Estimated("coefficients", "", "Row i: expert i's weights on lags 1, 2, ... and then on the inputs.");

    private static readonly ParameterInfo HiddenWeights =
        Estimated("hiddenWeights", "", "A row for each tanh unit, expert by expert: its bias, then its weights on lags and inputs.");

    private static readonly ParameterInfo OutputWeights =
        Estimated("outputWeights", "return per step", "Row i: expert i's weights on its tanh units.");

    protected static IEnumerable<ParameterInfo> ExpertParts => [Intercept, Coefficients, Nu, HiddenWeights, OutputWeights];

    public override IEnumerable<Table> Describe(Fit fit) => [RegimeTable(fit), MeanTable(fit), .. base.Describe(fit)];

    protected sealed override Dictionary<string, ParameterValue> Write(ExpertParameters model) => Present(
        (Sigma, model.Noise), (Transition, model.Transition), (Intercept, model.Intercepts), (Coefficients, model.Coefficients),
        (Nu, model.Nu), (HiddenWeights, model.HiddenWeights), (OutputWeights, model.OutputWeights),
        (GateWeights, model.GateWeights), (GateOutputs, model.GateOutputs));

    // A fit does not keep its initial probabilities. They concern only the first return, and a filter soon forgets them.
    protected sealed override ExpertParameters Read(IReadOnlyDictionary<string, ParameterValue> parameters)
    {
        double[] Vector(ParameterInfo info) => parameters.GetValueOrDefault(info.Name)?.ToVector() ?? [];
        double[][] Matrix(ParameterInfo info) => parameters.GetValueOrDefault(info.Name)?.ToMatrix() ?? [];
        var noise = Vector(Sigma);
        double[] even = [.. noise.Select(_ => 1.0 / noise.Length)];
        return new ExpertParameters(Vector(Intercept), Matrix(Coefficients), noise, Matrix(Transition), even)
        {
            Nu = Vector(Nu),
            HiddenWeights = Matrix(HiddenWeights),
            OutputWeights = Matrix(OutputWeights),
            GateWeights = Matrix(GateWeights),
            GateOutputs = Matrix(GateOutputs),
        };
    }

    private Table RegimeTable(Fit fit)
    {
        var model = ModelOf(fit);
        var search = fit.Diagnostics.To<SearchDiagnostics>();
        (Column Column, double[] Values)[] columns =
        [
            (new("sigma", "G4"), model.Noise), (new("std. error", "G2"), fit.StandardErrors[Sigma.Name].ToVector()),
            (new("nu", "F1"), model.Nu), (new("obs held", "F0"), search.Occupancy), (new("mean stay", "F1"), search.ExpectedStay),
            .. model.Noise.Select((_, to) => (new Column($"to {to + 1}", "F4"), Array.ConvertAll(model.Transition, row => row[to]))),
        ];
        var shown = Array.FindAll(columns, column => column.Values.Length > 0);
        return new Table(
            model.HasGate ? "Regimes" : "Regimes and transition probabilities",
            ["expert", .. shown.Select(column => column.Column)],
            model.Noise.Select(IReadOnlyList<object?> (_, expert) => [expert + 1, .. shown.Select(column => column.Values[expert])]));
    }

    private Table MeanTable(Fit fit)
    {
        var model = ModelOf(fit);
        Column[] columns =
        [
            "expert", new("intercept", "F6"), .. Enumerable.Range(1, model.Lags).Select(lag => new Column($"lag {lag}", "F3")),
            .. model.Inputs.Select(input => new Column(input, "G3")),
        ];
        var rows = model.Coefficients.Select(IReadOnlyList<object?> (row, expert) => [expert + 1, model.Intercepts[expert], .. row]);
        return new Table("Coefficients", columns, rows)
        {
            Note = model.HiddenWeights is [] ? null : "These are the linear parts. --json has the weights of the tanh units.",
        };
    }
}
