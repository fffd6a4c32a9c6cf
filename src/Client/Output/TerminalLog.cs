using Microsoft.Extensions.Logging;

namespace CalGrid.Client.Output;

/// <summary>Shows an embedded silo's warnings as a command's own, without stack traces.</summary>
internal sealed class TerminalLog(Action<string> warn) : ILoggerProvider, ILogger
{
    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => warn(exception is null ? formatter(state, null) : $"{formatter(state, exception)}: {exception.Message}");

    public void Dispose()
    {
    }
}
