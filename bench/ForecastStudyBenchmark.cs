using CalGrid.Bench.Harness;

namespace CalGrid.Bench;

/// <summary>Weigend and Shi's whole study of five models, beside the fit of hidden Markov experts alone. Both are whole commands.</summary>
internal sealed class ForecastStudyBenchmark : IBenchmark
{
    public string Name => "study";

    public IEnumerable<Figure> Run(BenchContext context)
    {
        var study = ReturnStudy.Of(context);
        double Seconds(IEnumerable<string> arguments) => Programs.CalGrid([.. arguments, "--store", context.ScratchPath("store")]).Seconds;
        string[] comparison = ["compare", study.File, "--model", "hme,gated-experts,garch,mixture,gaussian", .. study.Windows];

        var seconds = Timing.LeastInTurns(2, () => Seconds(comparison), () => Seconds(study.Arguments));
        var readings = $"{seconds[0]:F1} s against {seconds[1]:F1} s on {Path.GetFileName(study.File)}";
        yield return new("time of the study over that of the hme fit", seconds[0] / seconds[1], readings) { AtMost = 20 };
    }
}
