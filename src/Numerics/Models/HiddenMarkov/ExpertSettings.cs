using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The settings that the models of experts share.</summary>
internal static class ExpertSettings
{
    private const int MostDesigns = 200;

    public static Setting<int> Experts { get; } =
        Setting.Integer("experts", 4, 1, 16, "Number of experts. Give several to choose by BIC.") with { TakesList = true };

    public static Setting<int> Lags { get; } =
        Setting.Integer("lags", 7, 0, 32, "Past returns that each expert sees. Give several to choose by BIC.") with { TakesList = true };

    public static Setting<NoiseKind> Noise { get; } =
        Setting.Choice("noise", NoiseKind.Normal, "The law of each expert's noise. Give both to choose by BIC.") with { TakesList = true };

    public static Setting<int> Hidden { get; } =
        Setting.Integer("hidden", 0, 0, 32, "Tanh units of each expert; 0 is linear. Give several to choose by BIC.") with
        {
            TakesList = true,
        };

    public static Setting<double> WeightDecay { get; } =
        Setting.Number("weight-decay", 1, 0, 1e6, "Penalty on the weights of tanh units: this times half their sum of squares.");

    public static Setting<NameList> Inputs { get; } =
        Setting.Names("inputs", null, "headings such as vix,volume", "Columns of the file whose last values the experts see.");

    public static Setting<NameList> Subsets { get; } = Setting.Names(
        "subsets", null, "one part for each expert, such as lag1+vix,lags,all,none", "The regressors that each expert sees.");

    public static Setting<bool> Average { get; } =
        Setting.Switch("average", false, "Whether forecasts are the mean of those of all sound starts, and not the winner's alone.");

    public static Setting<int> Iterations { get; } = Setting.Integer("iterations", 2000, 1, 1_000_000, "Most EM iterations of one start.");

    /// <summary>The settings that shape experts which regress.</summary>
    public static IReadOnlyList<Setting> OfRegression { get; } = [Experts, Lags, Noise, Hidden, WeightDecay, Inputs, Subsets];

    public static string[] InputsOf(SettingValues settings) => settings.Find(Inputs)?.Items ?? [];

    /// <summary>Every design that the lists of the settings make.</summary>
    public static List<ExpertDesign> Grid(Chooser chooser, SettingValues settings)
    {
        var designs = (
            from experts in settings.GetAll(Experts)
            from lags in chooser == Chooser.Constant ? [0] : settings.GetAll(Lags)
            from noise in settings.GetAll(Noise)
            from hidden in settings.GetAll(Hidden)
            select new ExpertDesign(chooser, experts, lags, noise)
            {
                Hidden = hidden,
                WeightDecay = settings.Get(WeightDecay),
                Inputs = InputsOf(settings),
                Subsets = settings.Find(Subsets)?.Items ?? [],
            }).ToList();
        return designs.Count <= MostDesigns
            ? designs
            : throw new InputException($"The settings given make more than {MostDesigns} specifications. Shorten their lists.");
    }
}
