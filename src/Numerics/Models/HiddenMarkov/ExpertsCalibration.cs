using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;
using CalGrid.Numerics.Modeling;
using CalGrid.Numerics.Models.HiddenMarkov.Networks;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>Searches every design of a grid side by side, chooses by BIC, and makes the winner's fit.</summary>
/// <param name="write">Puts parameters, or their errors, under the names that the model declares.</param>
/// <param name="averages">Whether the fit forecasts with all its sound starts.</param>
internal sealed class ExpertsCalibration(Func<ExpertParameters, Dictionary<string, ParameterValue>> write, bool averages)
{
    public Computation<Fit> Plan(List<ExpertDesign> designs, ReturnSample sample, int starts, EmLimits limits, long seed)
    {
        var warmUp = designs.Max(design => design.WarmUp);
        var searches =
            from design in designs
            let task = new SearchTask(design, sample, warmUp, limits, seed)
            let search = design.IsPlain ? (MultiStartSearch)new MultiStartEm(task) : new MultiStartGem(task)
            select search.Plan(starts, averages).Select(result => new Rival(search, result));
        return Computation.All(searches)
            .Select(rivals => Conclude([.. rivals.OrderBy(rival => !rival.IsSound).ThenBy(rival => rival.Bic)]));
    }

    private static IEnumerable<string> ErrorWarnings(ExpertParameters? errors, ExpertDesign design)
    {
        if (errors is null)
        {
            yield return design.Hidden + design.GateHidden > 0
                ? "There are no standard errors: the weights of a network are not identified."
                : "There are no standard errors: the estimate is not a strict interior maximum of the likelihood.";
            yield break;
        }

        var probabilities = design.Chooser == Chooser.Constant ? errors.Initial : errors.Transition.SelectMany(row => row);
        if (probabilities.Count(double.IsNaN) is > 0 and var onBoundary)
        {
            yield return $"Probabilities on the boundary of 0 or 1 have no standard error ({onBoundary} here).";
        }

        if (errors.Nu.Count(double.IsNaN) is > 0 and var atEnd)
        {
            yield return $"Degrees of freedom near an end of their range, 2.1 to 200, have no standard error ({atEnd} here).";
        }

        if (errors.Coefficients.Any(row => row.Any(double.IsNaN)))
        {
            yield return "Coefficients outside an expert's subset are zero, and have no standard error.";
        }
    }

    /// <summary>The distinct optima of the sound starts, the highest first. Starts that agree are kept once, with their share.</summary>
    private static List<(double Weight, ExpertParameters Model)> Optima(Rival rival)
    {
        var sound = rival.Result.Starts.Where(start => start.Verdict == Verdict.Sound).Zip(rival.Result.SoundPoints).ToList();
        var groups = new List<(double LogLikelihood, double[] Point, int Count)>();
        foreach (var (start, point) in sound.OrderByDescending(start => start.First.LogLikelihood))
        {
            if (groups is [.., var last] && last.LogLikelihood - start.LogLikelihood < SearchDiagnostics.SameOptimum / 10)
            {
                groups[^1] = last with { Count = last.Count + 1 };
            }
            else
            {
                groups.Add((start.LogLikelihood, point, 1));
            }
        }

        return groups.ConvertAll(group => ((double)group.Count / sound.Count, rival.Search.ModelOf(group.Point)));
    }

    private Fit Conclude(List<Rival> ranked)
    {
        var (search, result) = ranked[0];
        var (design, sample, warmUp, _, _) = search.Task;
        if (!double.IsFinite(result.Winner.LogLikelihood))
        {
            throw new InputException("No start has a finite likelihood: some returns are too large beside the others to be squared.");
        }

        var model = search.ModelOf(result.Point);
        var optima = Optima(ranked[0]);
        var diagnostics = SearchDiagnostics.Of(result, model) with
        {
            Specifications = ranked.Count > 1 ? ranked.ConvertAll(rival => rival.ScoreAmong(ranked)) : [],
            Averaged = optima.ConvertAll(optimum => new AveragedOptimum(optimum.Weight, write(optimum.Model))),
        };
        var errors = result.Winner.Verdict == Verdict.Collapsed ? null : search.StandardErrors(result.Point);
        var states = optima.ConvertAll(optimum => RegimeFilter.AfterTraining(optimum.Model, sample, warmUp).State);
        return new Fit
        {
            Observations = ranked[0].Observations,
            Parameters = write(model),
            StandardErrors =
                errors is null ? write(model).ToDictionary(entry => entry.Key, _ => (ParameterValue)double.NaN) : write(errors),
            Warnings = [.. diagnostics.Warnings(), .. ErrorWarnings(errors, design)],
            Sound = ranked[0].IsSound,
            Provisional = result.Winner.Stop != EmStop.Converged,
            LogLikelihood = result.Winner.LogLikelihood,
            FreeParameters = design.FreeParameters,
            Settings = design.Choices,
            State = states is [] ? RegimeFilter.AfterTraining(model, sample, warmUp).State : Json.ToElement(states),
            Diagnostics = Json.ToElement(diagnostics),
        };
    }

    private sealed record Rival(MultiStartSearch Search, SearchResult Result)
    {
        public int Observations => Search.Task.Sample.Training.Length - Search.Task.WarmUp;

        public bool IsSound => Result.Winner.Verdict == Verdict.Sound;

        public double Bic => (Design.FreeParameters * Math.Log(Observations)) - (2 * Result.Winner.LogLikelihood);

        private ExpertDesign Design => Search.Task.Design;

        /// <summary>Its score, labelled by the choices in which the rivals differ.</summary>
        public DesignScore ScoreAmong(List<Rival> rivals)
        {
            var choices = Design.Choices.Where(choice => rivals.Exists(rival => rival.Design.Choices[choice.Key] != choice.Value));
            var label = string.Join(' ', choices.Select(choice => $"{choice.Key}={choice.Value}"));
            return new DesignScore(label, Design.FreeParameters, Result.Winner.LogLikelihood, Bic, IsSound);
        }
    }
}
