# The callback of a run. It is the one place where Julia gets control during a solve, so it is also
# where Ctrl-C is taken and where other threads get to collect garbage.

# A progress bar, which appears once a run has taken a second.
mutable struct Bar
    io::IO
    began::Float64
    drawn::Bool
end

function (bar::Bar)(t::Float64, fraction_done::Float64)::Nothing
    time() - bar.began < 1 && return nothing
    bar.drawn = true
    track = rpad("█"^floor(Int, 30 * fraction_done), 30)
    percent = lpad(floor(Int, 100 * fraction_done), 3)
    print(bar.io, "\r$percent% |$track| t = $(round(t; sigdigits = 6))\e[K")
    return nothing
end

reporter(progress::Any) = progress
reporter(wanted::Bool) = wanted ? Bar(stderr, time(), false) : (t, fraction_done) -> nothing
reporter(::Nothing) = reporter(isinteractive() && stderr isa Base.TTY && Threads.threadid() == 1)

mutable struct Watch
    report::Any
    thrown::Union{Some, Nothing}
end

Watch(progress::Any) = Watch(reporter(progress), nothing)

# No exception may pass through the library, so one is held until the call has returned.
function on_progress(user::Ptr{Cvoid}, t::Cdouble, fraction_done::Cdouble)::Int32
    watch = unsafe_pointer_to_objref(user)::Watch
    try
        return reenable_sigint() do
            GC.safepoint()
            return watch.report(t, fraction_done) === true
        end
    catch thrown
        watch.thrown = Some(thrown)
        return 1
    end
end

# Runs `call()`, which uses `options`, under the watch. Ctrl-C waits for the next callback.
function watching(call::Function, watch::Watch, options::Handle)::Any
    callback = @cfunction(on_progress, Int32, (Ptr{Cvoid}, Cdouble, Cdouble))
    check(@c pivp_options_set_progress(
        options::Ptr{Cvoid},
        callback::Ptr{Cvoid},
        pointer_from_objref(watch)::Ptr{Cvoid},
    )::Int32)
    # The callback may yield, and the library's frames must go on in the thread where they began.
    task = current_task()
    was_sticky, task.sticky = task.sticky, true
    try
        result = GC.@preserve watch disable_sigint(call)
        watch.thrown === nothing || throw(something(watch.thrown))
        return result
    finally
        task.sticky = was_sticky
        watch.report isa Bar && watch.report.drawn && print(watch.report.io, "\r\e[K")
    end
end
