using System.Globalization;
using CalGrid.Client.Grids;
using Spectre.Console;

namespace CalGrid.Client.Output;

/// <summary>Shows a job's progress with the time left: as a bar on a terminal, and as plain lines in a log.</summary>
internal sealed class ProgressDisplay(Terminal terminal, TimeProvider time)
{
    private static readonly TimeSpan FirstLineAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

    private readonly long _began = time.GetTimestamp();
    private TimeSpan _nextLine = FirstLineAfter;
    private (TimeSpan Elapsed, long StepsDone)? _baseline;

    public Task<T> ShowAsync<T>(Func<Action<JobInfo>, Task<T>> wait)
    {
        if (!terminal.IsInteractive)
        {
            return wait(WriteLine);
        }

        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Error), Interactive = InteractionSupport.Yes });
        return console.Progress().AutoClear(true).Columns(new ProgressBarColumn { Width = 24 }, new TaskDescriptionColumn()).StartAsync(bars =>
        {
            var bar = bars.AddTask("starting", maxValue: 1);
            return wait(job => (bar.Value, bar.Description) = (job.Fraction, Markup.Escape(Describe(job))));
        });
    }

    /// <summary>"45 s", "3 min 20 s", "2 h 05 min".</summary>
    public static string Describe(TimeSpan span) => span.TotalSeconds switch
    {
        < 60 => string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(span.TotalSeconds)} s"),
        < 3600 => string.Create(CultureInfo.InvariantCulture, $"{span.Minutes} min {span.Seconds:00} s"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{(int)span.TotalHours} h {span.Minutes:00} min"),
    };

    private void WriteLine(JobInfo job)
    {
        var line = Describe(job);
        var elapsed = time.GetElapsedTime(_began);
        if (elapsed >= _nextLine && job.Ended is null)
        {
            // Lines thin out as a job goes on, so a night's log stays short.
            _nextLine = elapsed + TimeSpan.FromTicks(Math.Clamp(elapsed.Ticks / 4, FirstLineAfter.Ticks, LongestSilence.Ticks));
            terminal.Say(line);
        }
    }

    private string Describe(JobInfo job)
    {
        // The rate counts only steps seen to finish, since a resumed job begins with many already done.
        var elapsed = time.GetElapsedTime(_began);
        if (job.StepsDone > 0 && !(_baseline?.StepsDone <= job.StepsDone))
        {
            _baseline = (elapsed, job.StepsDone);
        }

        var left = _baseline is var (since, done) && job.StepsDone > done
            ? $", about {Describe((elapsed - since) * ((double)job.StepsLeft / (job.StepsDone - done)))} left"
            : "";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{job.Fraction * 100:F0}%: {job.StepsDone} of {job.StepsDone + job.StepsLeft} steps, {job.ItemsDone} of {job.Items} items{left}");
    }
}
