namespace CalGrid.Numerics;

/// <summary>
/// Data, settings or parameters that cannot be used. The message names the cause and what to change.
/// Running the same work again would fail again, so the grid never retries it.
/// </summary>
/// <param name="message">The rule that was broken and the value received.</param>
/// <param name="innerException">The error that revealed the fault, if any.</param>
public sealed class InputException(string message, Exception? innerException = null) : Exception(message, innerException)
{
    /// <summary>Whether the fault is the name of a stored thing, such as a job or a fit, that is not there.</summary>
    internal bool IsNotFound { get; private init; }

    internal InputException AsNotFound() => new(Message, InnerException) { IsNotFound = true };
}
