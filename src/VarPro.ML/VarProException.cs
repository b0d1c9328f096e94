using VarPro.ML.Support;

namespace VarPro.ML;

/// <summary>The data, the options or a saved result cannot be used. The message names the cause and the mend.</summary>
public sealed class VarProException : InvalidOperationException
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">The cause and the mend.</param>
    /// <param name="innerException">The error behind it, if any.</param>
    public VarProException(string message, Exception? innerException = null)
        : base(message, innerException) => Said = message ?? "";

    internal VarProException(Message message, Exception? innerException = null)
        : base(message.ToString(), innerException) => Said = message;

    internal Message Said { get; }
}
