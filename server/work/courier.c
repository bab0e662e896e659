#include "server/work/courier.h"

#include "server/store/batch.h"

enum { PROGRESS_NANOSECONDS = 10000000 };

json_t *job_error(const char *code, const char *message)
{
    return json_pack("{ss ss}", "code", code, "message", message);
}

static bool deliver(struct courier *courier, struct report report, const struct buffer *batch)
{
    courier->out_of_memory |= batch && !batch_pack(batch, &courier->packer, &courier->packed);
    report.batch = batch ? &courier->packed : NULL;
    return !courier->out_of_memory && courier->hook(courier->context, &report);
}

static void carry(void *context)
{
    struct courier *courier = context;
    uv_mutex_lock(&courier->lock);
    while (!courier->abandoned && (courier->has_parcel || !courier->closing)) {
        struct report news = courier->news;
        bool has_parcel = courier->has_parcel;
        uv_mutex_unlock(&courier->lock);
        bool going = deliver(courier, news, has_parcel ? &courier->parcel : NULL);
        uv_mutex_lock(&courier->lock);
        courier->abandoned = !going;
        courier->has_parcel &= !has_parcel;
        uv_cond_signal(&courier->changed);
        if (going && !courier->has_parcel && !courier->closing)
            uv_cond_timedwait(&courier->changed, &courier->lock, PROGRESS_NANOSECONDS);
    }
    uv_mutex_unlock(&courier->lock);
}

static bool start_thread(struct courier *courier)
{
    if (uv_mutex_init(&courier->lock))
        return false;
    if (uv_cond_init(&courier->changed) == 0) {
        if (uv_thread_create(&courier->thread, carry, courier) == 0)
            return true;
        uv_cond_destroy(&courier->changed);
    }
    uv_mutex_destroy(&courier->lock);
    return false;
}

static bool hand_over(struct courier *courier, const struct report *report, struct buffer *batch)
{
    uv_mutex_lock(&courier->lock);
    while (batch && courier->has_parcel && !courier->abandoned)
        uv_cond_wait(&courier->changed, &courier->lock);
    courier->news = *report;
    bool going = !courier->abandoned;
    if (batch && going) {
        struct buffer spare = courier->parcel;
        courier->parcel = *batch;
        *batch = spare;
        courier->has_parcel = true;
        uv_cond_signal(&courier->changed);
    }
    uv_mutex_unlock(&courier->lock);
    return going;
}

bool courier_send(struct courier *courier, const struct report *report, struct buffer *batch)
{
    if (batch && !courier->threaded) {
        courier->news = *report;
        courier->threaded = start_thread(courier);
    }
    bool going;
    if (courier->threaded) {
        going = hand_over(courier, report, batch);
    } else {
        going = !courier->abandoned && deliver(courier, *report, batch);
        courier->abandoned = !going;
    }
    if (batch)
        batch->size = 0;
    return going;
}

void courier_finish(struct courier *courier, struct report report, const struct buffer *batch)
{
    if (courier->threaded) {
        uv_mutex_lock(&courier->lock);
        courier->closing = true;
        uv_cond_signal(&courier->changed);
        uv_mutex_unlock(&courier->lock);
        uv_thread_join(&courier->thread);
        uv_cond_destroy(&courier->changed);
        uv_mutex_destroy(&courier->lock);
    }
    report.last = true;
    if (!courier->abandoned)
        deliver(courier, report, batch);
    if (courier->out_of_memory) {
        report.error =
            job_error("out_of_memory", "There is not enough memory to store the results.");
        report.batch = &(struct buffer){0};
        courier->hook(courier->context, &report);
        json_decref(report.error);
    }
    packer_free(&courier->packer);
    buffer_free(&courier->packed);
    buffer_free(&courier->parcel);
}
