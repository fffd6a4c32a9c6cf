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

    public Task<T> ShowAsync<T>(Func<Action<JobInfo>, Task<T>> wait)
    {
        if (!terminal.IsInteractive)
        {
            return wait(WriteLine);
        }

        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Error), Interactive = InteractionSupport.Yes });
        return console
            .Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 24 }, new TaskDescriptionColumn())
            .StartAsync(bars =>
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
        var elapsed = time.GetElapsedTime(_began);
        if (elapsed >= _nextLine && job.Ended is null)
        {
            // Lines thin out as a job goes on, so a night's log stays short.
            _nextLine = elapsed + TimeSpan.FromTicks(Math.Clamp(elapsed.Ticks / 4, FirstLineAfter.Ticks, LongestSilence.Ticks));
            terminal.Say(Describe(job));
        }
    }

    /// <summary>"40%: 8 of 20 steps, 1 of 4 items, about 5 s left".</summary>
    public static string Describe(JobInfo job)
    {
        var left = job.SecondsLeft is { } seconds ? $", about {Describe(TimeSpan.FromSeconds(seconds))} left" : "";
        var steps = $"{job.StepsDone} of {job.StepsDone + job.StepsLeft} steps";
        return $"{(int)(job.Fraction * 100)}%: {steps}, {job.ItemsDone} of {job.Items} items{left}";
    }
}
